package org.gainsmith.sampler.gibbs;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.gainsmith.numerics.Rows;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.drift.DriftResponse;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.step.DetectorRidge;

/** The stored arrays of a {@link DetectorRidge}. Their names are part of the setup's format. */
final class RidgeFormat {
  private static final String SMOOTH = "ridge_drift";
  private static final String STEPS = "ridge_steps";
  private static final String CURVATURE = "ridge_curvature";

  private RidgeFormat() {}

  static Map<String, double[]> save(DetectorShare detector, DetectorRidge ridge) {
    double[][] smooth =
        Arrays.stream(ridge.response().smooth())
            .map(detector.grid().slice()::joinOnLeader)
            .toArray(double[][]::new);
    Map<String, double[]> arrays = new HashMap<>();
    if (detector.leads()) {
      arrays.put(detector.key(SMOOTH), Vectors.concatenate(smooth));
      arrays.put(detector.key(STEPS), Vectors.concatenate(ridge.response().steps()));
      arrays.put(detector.key(CURVATURE), Vectors.concatenate(ridge.curvature()));
    }
    return arrays;
  }

  static DetectorRidge load(DetectorShare detector, StoredArrays stored, int jumps) {
    int size = detector.likelihood().localSize();
    double[] whole = stored.require(detector.key(SMOOTH), size * detector.grid().length());
    double[][] smooth =
        Arrays.stream(Rows.of(whole, size))
            .map(detector.grid().slice()::cut)
            .toArray(double[][]::new);
    double[][] steps = Rows.of(stored.require(detector.key(STEPS), size * jumps), size);
    double[][] curvature = Rows.of(stored.require(detector.key(CURVATURE), size * size), size);
    return new DetectorRidge(new DriftResponse(detector.grid(), smooth, steps), curvature);
  }
}
