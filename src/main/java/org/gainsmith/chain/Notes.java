package org.gainsmith.chain;

/** Stored names of the reduction's per-PID series in the setup. Any of them may be absent. */
public final class Notes {
  /** (χ² − n)/√(2n) of a PID's own fit. */
  public static final String CHI_SQUARE = "chi_square";

  /** White noise of one raw sample, in data units. */
  public static final String NOISE_SIGMA = "noise_sigma";

  public static final String NOISE_KNEE_HZ = "noise_knee_hz";
  public static final String NOISE_ALPHA = "noise_alpha";

  private Notes() {}
}
