package org.gainsmith.checks;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.gainsmith.checks.Check.Chart;
import org.gainsmith.checks.Check.Kind;
import org.gainsmith.checks.Check.Region;
import org.gainsmith.checks.Check.Status;
import org.gainsmith.checks.FreeGainFit.Lag;
import org.gainsmith.checks.FreeGainFit.Solution;
import org.gainsmith.signal.Template;
import org.gainsmith.signal.TemplateLayout;

/**
 * Looks for a lag between signal and pointing, in the whole band and in each detector. A lag turns
 * the dipole the same way along the scan throughout a mission, which a wrong sky hardly does.
 */
final class LagCheck {
  /** A sky that is wrong by a few µK at ℓ = 2 or 3 can look like a lag that adds this much. */
  private static final double SKY_IMITATES_KELVIN = 2e-6;

  private LagCheck() {}

  /**
   * Makes the check.
   *
   * @param varianceRatio by how much a wrong sky or noise model widens the lags' variance
   */
  static Check of(BandFit band, FreeGainFit fit, double varianceRatio, double falseAlarms) {
    String name = band.data().name();
    if (TemplateLayout.columnOf(band.data().templates(), Template.Kind.TIME_LAG) >= 0) {
      return Check.passed(Kind.TIME_LAG, name, "Each detector's lag is fitted.", List.of());
    }
    if (!fit.seesLags()) {
      return Check.notMade(
          Kind.TIME_LAG,
          name,
          "The cache is from an earlier release, and lacks the scan's direction. To have this check, delete the cache and checks.json, and run the same command again.");
    }
    Solution own = fit.withOwnLags();
    List<Lag> lags = own.lags().stream().map(lag -> widened(lag, varianceRatio)).toList();
    Lag shared = widened(fit.withSharedLag().lags().get(0), varianceRatio);
    double sharedLimit = sigmasExceeded(falseAlarms / 2);
    double ownLimit = sigmasExceeded(falseAlarms / 2 / lags.size());
    int worst =
        IntStream.range(0, lags.size())
            .boxed()
            .max(Comparator.comparingDouble(d -> sigmas(lags.get(d))))
            .orElseThrow();
    boolean ofBand = sigmas(shared) / sharedLimit >= sigmas(lags.get(worst)) / ownLimit;
    Lag lag = ofBand ? shared : lags.get(worst);
    double limit = ofBand ? sharedLimit : ownLimit;
    String measured =
        Check.words(
            "%s is %.2f ± %.2f ms %s the pointing (limit %.1f σ).",
            ofBand
                ? "The signal"
                : "The signal of detector " + band.name(band.detectors().get(worst)),
            1e3 * Math.abs(lag.seconds()),
            1e3 * lag.sigmaSeconds(),
            lag.seconds() < 0 ? "ahead of" : "behind",
            limit);
    List<Chart> charts = List.of(chart(shared, sharedLimit, lags, ownLimit));
    if (!(sigmas(lag) > limit)) {
      return Check.passed(Kind.TIME_LAG, name, measured, charts);
    }
    boolean small = Math.abs(lag.seconds()) * fit.kelvinPerSecondOfLag() < SKY_IMITATES_KELVIN;
    double gainError = fit.gainErrorOf(own);
    return new Check(
        Kind.TIME_LAG,
        name,
        Status.FAILED,
        Check.words(
            "There is a time lag, or an offset of the beam along the scan. %s That biases the gains by about %s.",
            measured, Check.percent(gainError)),
        "Set fit_time_lag = true under [[band]], or correct the timing of the data."
            + (small
                ? " A sky map that is wrong on the largest scales can imitate a lag this small, so try map mode too."
                : ""),
        gainError,
        charts);
  }

  private static Lag widened(Lag lag, double varianceRatio) {
    return new Lag(lag.seconds(), lag.sigmaSeconds() * Math.sqrt(varianceRatio));
  }

  private static double sigmas(Lag lag) {
    return Math.abs(lag.seconds()) / lag.sigmaSeconds();
  }

  /** The size that a standard normal deviate exceeds with this probability. */
  static double sigmasExceeded(double probability) {
    return Math.sqrt(2) * Erf.erfcInv(probability);
  }

  private static Chart chart(Lag shared, double sharedLimit, List<Lag> lags, double ownLimit) {
    int points = lags.size() + 1;
    double[] x = new double[points];
    double[] milliseconds = new double[points];
    Region allowed =
        new Region(new double[2 * points], new double[2 * points], new double[2 * points]);
    for (int i = 0; i < points; i++) {
      Lag lag = i == 0 ? shared : lags.get(i - 1);
      x[i] = i;
      milliseconds[i] = 1e3 * lag.seconds();
      for (int side = 0; side < 2; side++) {
        allowed.x()[2 * i + side] = i + side - 0.5;
        allowed.high()[2 * i + side] = 1e3 * lag.sigmaSeconds() * (i == 0 ? sharedLimit : ownLimit);
        allowed.low()[2 * i + side] = -allowed.high()[2 * i + side];
      }
    }
    return new Chart(
        "Time lag", "detector; 0 is all together", "ms", false, x, milliseconds, allowed);
  }
}
