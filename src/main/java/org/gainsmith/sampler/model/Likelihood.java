package org.gainsmith.sampler.model;

import org.gainsmith.sampler.drift.DriftData;

/**
 * One detector's likelihood over this rank's PIDs, as the Gibbs steps see it: a function of its
 * {@link LocalParameters}, the coefficients w and Δ, and of its drift δ.
 */
public interface Likelihood {
  /** The number of local parameters. */
  int localSize();

  /** The likelihood as a function of the drift alone. */
  DriftData ofDrift(LocalParameters local);

  /** The likelihood as a function of w alone, with −ln L counted from this point. */
  Quadratic ofCoefficients(LocalParameters local, double[] drift);

  /** Returns −2 ln L, given the result of {@link #ofDrift} for the same parameters. */
  double chiSquare(LocalParameters local, DriftData data, double[] drift);

  /** For each PID, the Gauss–Newton second derivative of −ln L by w_k and that PID's δ. */
  double[] crossWithDrift(int k, LocalParameters local, double[] drift);
}
