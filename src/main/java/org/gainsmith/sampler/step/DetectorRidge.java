package org.gainsmith.sampler.step;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gainsmith.numerics.Rows;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.drift.DriftResponse;
import org.gainsmith.sampler.drift.DriftSystem;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.LocalParameters;
import org.gainsmith.sampler.model.Quadratic;

/**
 * One detector's part in the ridge move, frozen before the first draw.
 *
 * @param response R = −M⁻¹B: how the drift's conditional mean follows each local parameter, with M
 *     its precision and B the Hessian's cross block
 * @param curvature the likelihood's Hessian when the drift follows. It only shapes the proposal.
 */
public record DetectorRidge(DriftResponse response, double[][] curvature) {

  /** Takes one solve for each local parameter. */
  static DetectorRidge at(
      DetectorShare detector,
      LocalParameters local,
      Drift drift,
      DriftData data,
      DriftSystem system) {
    int size = local.size();
    int relative = local.relativeGainIndex();
    double[][] hessian = detector.likelihood().ofCoefficients(local, drift.values()).hessian();
    double[][] cross = new double[size][];
    cross[relative] = data.weights();
    for (int k = 0; k < relative; k++) {
      cross[k] = detector.likelihood().crossWithDrift(k, local, drift.values());
    }
    List<Drift> directions = new ArrayList<>();
    for (int k = 0; k < size; k++) {
      hessian[k][relative] = Vectors.sum(cross[k]);
      hessian[relative][k] = hessian[k][relative];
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
    return new DetectorRidge(DriftResponse.of(detector.grid(), directions), Rows.of(flat, size));
  }

  /** This rank's part of the likelihood's expansion along the ridge. */
  Quadratic likelihood(DetectorShare detector, LocalParameters local, Drift drift) {
    DriftData data = detector.likelihood().ofDrift(local);
    double[] byDrift = data.gradient(drift.values());
    double[] gradient = detector.likelihood().ofCoefficients(local, drift.values()).gradient();
    gradient[local.relativeGainIndex()] = -Vectors.sum(byDrift);
    Vectors.addScaled(gradient, -1, response.project(byDrift, drift.jumps()));
    return new Quadratic(
        detector.likelihood().chiSquare(local, data, drift.values()) / 2,
        gradient,
        detector.leads() ? curvature : new double[local.size()][local.size()]);
  }
}
