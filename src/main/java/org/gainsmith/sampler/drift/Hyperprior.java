package org.gainsmith.sampler.drift;

import org.gainsmith.numerics.RandomStream;

/**
 * The prior on a {@link GainSpectrum}. α has the density exp(1.5α). The white floor is absent, or
 * else uniform in its logarithm. The rms R of the power law's slowest mode, and that of each line,
 * is uniform below 0.1 %, uniform in ln R above that, and unlikely beyond 5 %.
 *
 * <p>Where the data barely show the drift, this prior sets the error bars. One that is uniform in
 * ln σ and α then takes the drift for smooth, or for none, and they come out too small.
 *
 * @param unit the detector's mean gain over g0, of which the constants here are fractions
 */
public record Hyperprior(double unit) {
  public static final double MIN_SIGMA0 = 1e-9;
  public static final double MAX_SIGMA0 = 0.1;
  public static final double MIN_ALPHA = -3.5;
  public static final double MAX_ALPHA = -1;

  private static final double STEADY_RMS = 1e-3;
  private static final double LARGE_RMS = 5e-2;
  private static final double ALPHA_TILT = 1.5;

  static final double WHITE_PROBABILITY = 0.25;
  static final double MIN_WHITE = 1e-6;
  static final double MAX_WHITE = 0.3;

  /** The nearest spectrum that lies well within the bounds. */
  public GainSpectrum clamped(GainSpectrum spectrum) {
    return new GainSpectrum(
        Math.max(2 * MIN_SIGMA0 * unit, Math.min(MAX_SIGMA0 * unit / 2, spectrum.sigma())),
        Math.max(MIN_ALPHA + 0.1, Math.min(MAX_ALPHA - 0.1, spectrum.alpha())),
        spectrum.white() < MIN_WHITE * unit ? 0 : Math.min(MAX_WHITE * unit / 2, spectrum.white()),
        spectrum.lineRms());
  }

  boolean allows(GainSpectrum spectrum) {
    double white = spectrum.white() / unit;
    return allowsPowerLaw(spectrum.sigma(), spectrum.alpha())
        && (white == 0 || (white >= MIN_WHITE && white <= MAX_WHITE));
  }

  boolean allowsPowerLaw(double sigma, double alpha) {
    double sigma0 = sigma / unit;
    return sigma0 >= MIN_SIGMA0 && sigma0 <= MAX_SIGMA0 && alpha >= MIN_ALPHA && alpha <= MAX_ALPHA;
  }

  /** The log of the density of ln rms, up to a constant. */
  double logDensityOfRms(double rms) {
    double r = rms / unit;
    return Math.log(r / (r + STEADY_RMS) / (1 + r * r / (LARGE_RMS * LARGE_RMS)));
  }

  /** The same for α and the ln rms of the power law's slowest mode. */
  double logDensityOfPowerLaw(double slowestRms, double alpha) {
    return logDensityOfRms(slowestRms) + ALPHA_TILT * alpha;
  }

  /** Draws a floor, given that there is one. */
  double drawWhite(RandomStream random) {
    return unit * MIN_WHITE * Math.pow(MAX_WHITE / MIN_WHITE, random.nextDouble());
  }
}
