package org.gainsmith.sampler.step;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.drift.DriftResponse;
import org.gainsmith.sampler.drift.DriftSystem;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.Quadratic;

/**
 * One detector's part in the ridge move, frozen before the first draw.
 *
 * @param response R = −M⁻¹B: how the drift's conditional mean follows each local parameter, with M
 *     its precision and B the Hessian's cross block
 * @param curvature the likelihood's Hessian when the drift follows. It only shapes the proposal.
 */
public record DetectorRidge(DriftResponse response, double[][] curvature) {
  private static final String SMOOTH = "ridge_drift";
  private static final String STEPS = "ridge_steps";
  private static final String CURVATURE = "ridge_curvature";

  /** Takes one solve for each local parameter. */
  static DetectorRidge at(
      DetectorShare detector, double[] local, Drift drift, DriftData data, DriftSystem system) {
    int size = local.length;
    int last = size - 1;
    double[][] hessian = detector.likelihood().ofCoefficients(local, drift.values()).hessian();
    double[][] cross = new double[size][];
    cross[last] = data.weights();
    for (int k = 0; k < last; k++) {
      double[] overlaps = detector.likelihood().overlapsWithSignal(k, local);
      Arrays.setAll(overlaps, j -> overlaps[j] * (1 + local[last] + drift.values()[j]));
      cross[k] = overlaps;
    }
    List<Drift> directions = new ArrayList<>();
    for (int k = 0; k < size; k++) {
      hessian[k][last] = Vectors.sum(cross[k]);
      hessian[last][k] = hessian[k][last];
      directions.add(system.response(Vectors.scaled(-1, cross[k])));
    }
    for (int k = 0; k < size; k++) {
      double[] direction = directions.get(k).values();
      double[] weighted = new double[direction.length];
      Arrays.setAll(weighted, j -> data.weights()[j] * direction[j]);
      for (int m = 0; m < size; m++) {
        double[] other = directions.get(m).values();
        hessian[k][m] +=
            Vectors.dot(cross[k], other)
                + Vectors.dot(cross[m], direction)
                + Vectors.dot(weighted, other);
      }
    }
    double[] flat = Vectors.concatenate(hessian);
    detector.grid().slice().group().sum(flat);
    return new DetectorRidge(DriftResponse.of(detector.grid(), directions), rows(flat, size));
  }

  /** This rank's part of the likelihood's expansion along the ridge. */
  Quadratic likelihood(DetectorShare detector, double[] local, Drift drift) {
    DriftData data = detector.likelihood().ofDrift(local);
    double[] pull = data.pull(drift.values());
    double[] gradient = detector.likelihood().ofCoefficients(local, drift.values()).gradient();
    gradient[local.length - 1] = -Vectors.sum(pull);
    Vectors.addScaled(gradient, -1, response.project(pull, drift.jumps()));
    return new Quadratic(
        detector.likelihood().chiSquare(local, data, drift.values()) / 2,
        gradient,
        detector.leads() ? curvature : new double[local.length][local.length]);
  }

  public Map<String, double[]> save(DetectorShare detector) {
    double[][] smooth =
        Arrays.stream(response.smooth())
            .map(detector.grid().slice()::joinOnLeader)
            .toArray(double[][]::new);
    Map<String, double[]> arrays = new HashMap<>();
    if (detector.leads()) {
      arrays.put(detector.key(SMOOTH), Vectors.concatenate(smooth));
      arrays.put(detector.key(STEPS), Vectors.concatenate(response.steps()));
      arrays.put(detector.key(CURVATURE), Vectors.concatenate(curvature));
    }
    return arrays;
  }

  public static DetectorRidge load(DetectorShare detector, StoredArrays stored, int jumps) {
    int size = detector.likelihood().localSize();
    double[] whole =
        ChainState.require(stored, detector.key(SMOOTH), size * detector.grid().length());
    double[][] smooth =
        Arrays.stream(rows(whole, size)).map(detector.grid().slice()::cut).toArray(double[][]::new);
    double[][] steps = rows(ChainState.require(stored, detector.key(STEPS), size * jumps), size);
    double[][] curvature =
        rows(ChainState.require(stored, detector.key(CURVATURE), size * size), size);
    return new DetectorRidge(new DriftResponse(detector.grid(), smooth, steps), curvature);
  }

  private static double[][] rows(double[] flat, int count) {
    int width = flat.length / count;
    double[][] rows = new double[count][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(flat, i * width, (i + 1) * width));
    return rows;
  }
}
