package org.gainsmith.sampler.step;

import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.model.Packing;

/**
 * What one detector's data say about a constant added to its gain.
 *
 * @param precision A = sᵀN⁻¹s
 * @param projection b = sᵀN⁻¹r, with r the residual under the current gains
 */
record ConstantGainSums(double precision, double projection) {
  static final Packing<ConstantGainSums> PACKING =
      new Packing<>(
          2,
          sums -> new double[] {sums.precision, sums.projection},
          values -> new ConstantGainSums(values[0], values[1]));

  /** This rank's part of the sums. */
  static ConstantGainSums of(DriftData data, Drift drift) {
    return new ConstantGainSums(
        Vectors.sum(data.weights()), Vectors.sum(data.gradient(drift.values())));
  }

  /** The constant b/A + η/√A, for the standard normal deviate η. */
  double draw(double standardNormal) {
    return (projection + Math.sqrt(precision) * standardNormal) / precision;
  }
}
