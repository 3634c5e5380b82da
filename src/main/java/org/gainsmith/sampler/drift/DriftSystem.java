package org.gainsmith.sampler.drift;

import org.gainsmith.numerics.RandomStream;

/**
 * The Gaussian conditional of one detector's drift, with precision M, on the plane where the drift
 * sums to zero over the accepted PIDs.
 */
public interface DriftSystem {
  /** Draws from the conditional; {@code current} only gives a solver its start. */
  Drift draw(Drift current, RandomStream random);

  /** The conditional's mean. */
  Drift mean(Drift current);

  /**
   * How the mean moves if {@code rightHandSide} is added to the data's projections:
   * M⁻¹·rightHandSide on the plane.
   */
  Drift response(double[] rightHandSide);

  /** Iterations that the last solve took. */
  int iterations();
}
