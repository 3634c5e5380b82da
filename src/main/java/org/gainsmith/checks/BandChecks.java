package org.gainsmith.checks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gainsmith.checks.Check.Kind;
import org.gainsmith.checks.FreeGainFit.Solution;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.signal.TemplateLayout;

/** Makes all the checks of one band, in two passes over its Gram matrices, a detector at a time. */
public final class BandChecks {
  // The most that each check cries out on sound data, over all of a run's bands.
  private static final double SKY_FALSE_ALARMS = 0.005;
  private static final double LAG_FALSE_ALARMS = 0.003;
  private static final double DRIFT_FALSE_ALARMS = 0.006;

  private BandChecks() {}

  /** The checks of a band that is one of so many in its run. */
  public static List<Check> of(BandFit band, int bandsInRun) {
    try {
      return make(band, 1.0 / bandsInRun);
    } catch (FreeGainFit.Undetermined tooFewData) {
      String reason = "The data cannot tell the templates apart.";
      return Arrays.stream(Kind.values())
          .map(kind -> Check.notMade(kind, band.data().name(), reason))
          .toList();
    }
  }

  private static List<Check> make(BandFit band, double share) {
    FreeGainFit fit = new FreeGainFit(band);
    // What a lag or another dipole would explain is taken out, so that the sky is not blamed.
    Solution excused = fit.withHeldMapsTied();
    SkyCheck skyCheck = new SkyCheck(band);
    List<GainResiduals> residuals = new ArrayList<>();
    for (BandFit.Detector detector : band.detectors()) {
      double lagSeconds = excused.lags().get(residuals.size()).seconds();
      GainResiduals own = new GainResiduals(band.data().grid().length());
      PidResidual.forEach(
          band,
          detector,
          pid -> {
            double[] explained =
                pid.scoreOf(Vectors.plusScaled(excused.change(), lagSeconds, pid.lag()));
            skyCheck.add(pid, Vectors.plusScaled(pid.score(), -1, explained));
            own.put(pid);
          });
      skyCheck.endDetector();
      own.centre();
      residuals.add(own);
    }
    SkyCheck.Result sky = skyCheck.finish(share * SKY_FALSE_ALARMS);
    List<Check> checks = new ArrayList<>();
    checks.add(LagCheck.of(band, fit, sky.missionRatio(), share * LAG_FALSE_ALARMS));
    band.dipole()
        .ifPresent(known -> checks.add(dipole(band, fit.withOwnLags(), sky.missionRatio(), known)));
    checks.add(sky.check());
    checks.add(DriftCheck.of(band, residuals, sky.noiseRatio(), share * DRIFT_FALSE_ALARMS));
    return checks;
  }

  private static Check dipole(BandFit band, Solution fit, double varianceRatio, KnownDipole known) {
    int from = TemplateLayout.SOLAR_X;
    int to = TemplateLayout.DIPOLE_COLUMNS;
    double[] amplitudes = Vectors.plusScaled(band.detectors().get(0).amplitudes(), 1, fit.change());
    double[][] covariance =
        Arrays.stream(fit.covariance(), from, to)
            .map(row -> Vectors.scaled(varianceRatio, Arrays.copyOfRange(row, from, to)))
            .toArray(double[][]::new);
    return DipoleCheck.of(
        band.data().name(), Arrays.copyOfRange(amplitudes, from, to), covariance, known, true);
  }
}
