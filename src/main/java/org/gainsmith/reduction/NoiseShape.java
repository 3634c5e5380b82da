package org.gainsmith.reduction;

import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.noise.NoiseSpectrum;

/**
 * A noise spectrum without its scale, in the two numbers that {@link NoiseFit} searches over. They
 * are far less correlated than f_knee and α.
 *
 * @param logPower ln(P_1/f ÷ P_white) at {@link #PIVOT}
 */
record NoiseShape(double logPower, double alpha) {
  /** In cycles per block. */
  static final double PIVOT = 0.03;

  /** Where a search starts that knows nothing better. */
  static final NoiseShape USUAL = new NoiseShape(0, -1.3);

  /** The nearest shape within the limits of the search. */
  NoiseShape withinLimits() {
    return new NoiseShape(
        Math.max(-14, Math.min(logPower, 12)), Math.max(-3.5, Math.min(alpha, -0.4)));
  }

  NoiseShape plus(double logPowerStep, double alphaStep) {
    return new NoiseShape(logPower + logPowerStep, alpha + alphaStep);
  }

  /** The shape this share of the way to another. */
  NoiseShape toward(NoiseShape other, double share) {
    return plus(share * (other.logPower - logPower), share * (other.alpha - alpha));
  }

  NoiseSpectrum spectrum(double sigma, NoiseBump bump, BlockGrid grid) {
    return new NoiseSpectrum(
        sigma, PIVOT / grid.blockSeconds() * Math.exp(-logPower / alpha), alpha, bump);
  }
}
