package org.gainsmith.sampler.drift;

import java.util.Arrays;
import org.gainsmith.numerics.Cholesky;
import org.gainsmith.numerics.RandomStream;

/** Metropolis–Hastings steps on a spectrum, under one {@link SpectrumLikelihood}. */
final class SpectrumWalk {
  /** Proposal width in units of the posterior's; best for a random walk in two dimensions. */
  private static final double STRIDE = 1.7;

  // Where the data say nothing, these keep proposals near the hyperprior's own width.
  private static final double LEAST_INFORMATION_ON_RMS = 0.7;
  private static final double LEAST_INFORMATION_ON_ALPHA = 2;
  private static final double LEAST_INFORMATION_ON_WHITE = 0.5;

  /** A spectrum; by bin its power law, its lines and its whole power; and its log posterior. */
  private record Point(
      GainSpectrum spectrum, double[] powerLaw, double[] lines, double[] power, double logValue) {}

  private final SpectrumLikelihood likelihood;
  private final SpectrumBins bins;
  private final Hyperprior hyperprior;
  private final RandomStream random;
  private final double logLowestFrequency;
  private Point here;

  SpectrumWalk(
      SpectrumLikelihood likelihood,
      Hyperprior hyperprior,
      GainSpectrum start,
      RandomStream random) {
    this.likelihood = likelihood;
    this.bins = likelihood.bins();
    this.hyperprior = hyperprior;
    this.random = random;
    logLowestFrequency = -Math.log(2.0 * bins.modes());
    here = at(start, bins.powerLaw(start.sigma(), start.alpha()), bins.lines(start.lineRms()));
  }

  GainSpectrum spectrum() {
    return here.spectrum;
  }

  /**
   * Moves ln σ, α and, if there is a floor, ln w together, in steps shaped by their information.
   */
  void moveContinuum(int proposals) {
    Cholesky information = information(here);
    for (int i = 0; i < proposals; i++) {
      GainSpectrum from = here.spectrum;
      double[] step = information.solveUpper(random.gaussians(from.white() > 0 ? 3 : 2));
      double threshold = Math.log(random.nextDouble());
      GainSpectrum to =
          new GainSpectrum(
              from.sigma() * Math.exp(STRIDE * step[0]),
              from.alpha() + STRIDE * step[1],
              from.white() > 0 ? from.white() * Math.exp(STRIDE * step[2]) : 0,
              from.lineRms());
      if (hyperprior.allows(to)) {
        Point there = at(to, bins.powerLaw(to.sigma(), to.alpha()), here.lines);
        Cholesky back = information(there);
        if (threshold
            < there.logValue
                + logDensity(back, step)
                - here.logValue
                - logDensity(information, step)) {
          here = there;
          information = back;
        }
      }
    }
  }

  /** Proposes to remove the floor, or to add one that is drawn from the hyperprior. */
  void switchFloor(int proposals) {
    double logOdds = Math.log(Hyperprior.WHITE_PROBABILITY / (1 - Hyperprior.WHITE_PROBABILITY));
    for (int i = 0; i < proposals; i++) {
      boolean adding = here.spectrum.white() == 0;
      GainSpectrum to = here.spectrum.withWhite(adding ? hyperprior.drawWhite(random) : 0);
      consider(at(to, here.powerLaw, here.lines), adding ? logOdds : -logOdds);
    }
  }

  /** Moves the logarithm of each line's rms in turn. */
  void moveLines() {
    for (int line = 0; line < here.spectrum.lineRms().length; line++) {
      double before = here.spectrum.lineRms()[line];
      // A strong line is known to a few percent and a weak one to a factor of two, so strides vary.
      double after = before * Math.exp(Math.pow(0.1, random.nextDouble()) * random.nextGaussian());
      GainSpectrum to = here.spectrum.withLine(line, after);
      consider(
          at(to, here.powerLaw, bins.lines(to.lineRms())),
          hyperprior.logDensityOfRms(after) - hyperprior.logDensityOfRms(before));
    }
  }

  private void consider(Point there, double logPriorRatio) {
    if (Math.log(random.nextDouble()) < there.logValue - here.logValue + logPriorRatio) {
      here = there;
    }
  }

  /** The log posterior holds the power law's hyperprior; the other moves add their own. */
  private Point at(GainSpectrum spectrum, double[] powerLaw, double[] lines) {
    double[] power = new double[powerLaw.length];

    for (int bin = 1; bin < power.length; bin++) {
      power[bin] = powerLaw[bin] + spectrum.white() * spectrum.white() + lines[bin];
    }
    double rms =
        spectrum.sigma()
            * Math.exp(spectrum.alpha() * logLowestFrequency / 2)
            / Math.sqrt(bins.modes());
    return new Point(
        spectrum,
        powerLaw,
        lines,
        power,
        likelihood.logValue(power) + hyperprior.logDensityOfPowerLaw(rms, spectrum.alpha()));
  }

  private Cholesky information(Point point) {
    double[][] fisher = likelihood.information(point.power, point.powerLaw, point.spectrum.white());
    double byAlpha = logLowestFrequency / 2;
    fisher[0][0] += LEAST_INFORMATION_ON_RMS;
    fisher[1][0] += LEAST_INFORMATION_ON_RMS * byAlpha;
    fisher[1][1] += LEAST_INFORMATION_ON_RMS * byAlpha * byAlpha + LEAST_INFORMATION_ON_ALPHA;
    fisher[2][2] += LEAST_INFORMATION_ON_WHITE;
    return Cholesky.of(point.spectrum.white() > 0 ? fisher : Arrays.copyOf(fisher, 2))
        .orElseThrow();
  }

  private static double logDensity(Cholesky information, double[] step) {
    return (information.logDeterminant() - information.quadraticForm(step)) / 2;
  }
}
