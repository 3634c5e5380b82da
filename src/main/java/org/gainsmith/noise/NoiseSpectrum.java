package org.gainsmith.noise;

/**
 * White plus 1/f noise: P(f) = σ²[1 + (f/f_knee)^α], and perhaps a bump.
 *
 * @param sigma σ, the white noise of one raw sample, in the data's unit
 * @param kneeHz f_knee; zero means white noise alone
 * @param alpha α, negative
 * @param bump an excess on top of both
 */
public record NoiseSpectrum(double sigma, double kneeHz, double alpha, NoiseBump bump) {
  /** The steepest slope that the filter can follow. */
  public static final double STEEPEST_ALPHA = -4;

  /** A spectrum without a bump. */
  public NoiseSpectrum(double sigma, double kneeHz, double alpha) {
    this(sigma, kneeHz, alpha, NoiseBump.NONE);
  }

  /** Whether data can be weighted with it; files hold zeros and NaN where a value is unknown. */
  public boolean isUsable() {
    boolean slopeInRange = alpha >= STEEPEST_ALPHA && alpha < 0;
    return sigma * sigma > 0
        && Double.isFinite(sigma * sigma)
        && bump.isUsable()
        && (kneeHz == 0 || (kneeHz > 0 && Double.isFinite(kneeHz) && slopeInRange));
  }
}
