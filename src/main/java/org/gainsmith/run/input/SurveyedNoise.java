package org.gainsmith.run.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.chain.commander.BumpFormula;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.NoiseSurvey.Finding;
import org.gainsmith.reduction.NoiseSurvey.Misfit;
import org.gainsmith.reduction.ReductionTask;
import org.gainsmith.reduction.SurveyStore;

/**
 * A band's noise after a look at a few PIDs of some of its detectors.
 *
 * @param cacheKeys what the look has changed in their Gram matrices; mostly nothing
 */
record SurveyedNoise(BandNoise noise, List<String> cacheKeys, List<String> warnings) {
  /** The fall in −2 ln L by which the data overrule the usual formula of a chain's bump. */
  private static final double DECISIVE = 10;

  private static final int MOST_NAMED = 6;

  /** The noise as the settings give it. */
  static SurveyedNoise unsurveyed(BandInput band) {
    return new SurveyedNoise(band.noise(), List.of(), List.of());
  }

  /**
   * Collective.
   *
   * @param hasSky whether the task's model has a map; without one, the sky itself would be taken
   *     for a bump or a misfit
   */
  static SurveyedNoise of(
      BandInput band, boolean hasSky, ReductionTask task, Path folder, Communicator world) {
    BandNoise noise = band.noise();

    if (!hasSky && !noise.hasChainBumps()) {
      return unsurveyed(band);
    }
    BandNoise rival = noise.withFormula(BumpFormula.LOG_NORMAL);
    List<Finding> findings = SurveyStore.findOrMake(task, Optional.of(rival), folder, world);
    boolean takesRival = findings.stream().mapToDouble(Finding::rivalsLead).sum() > DECISIVE;
    List<String> keys = new ArrayList<>(takesRival ? List.of("log-normal bumps") : List.of());
    Map<Integer, NoiseBump> bumps = new HashMap<>();
    List<String> misfits = new ArrayList<>();
    for (int slot = 0; hasSky && slot < findings.size(); slot++) {
      int detector = task.detectors()[slot];
      NoiseBump bump = findings.get(slot).bump();
      if (!bump.isNone()) {
        bumps.put(detector, bump);
        keys.add(
            detector + " " + Digests.exactly(bump.height(), bump.peakHz(), bump.widthDecades()));
      }
      Misfit misfit = takesRival ? findings.get(slot).rival() : findings.get(slot).given();
      if (misfit.matters()) {
        String name = band.source().detectors().get(detector);
        misfits.add(String.format(Locale.ROOT, "%.2g for %s", misfit.errorFactor(), name));
      }
    }
    return new SurveyedNoise(
        (takesRival ? rival : noise).withFittedBumps(bumps),
        keys,
        misfits.isEmpty() ? List.of() : List.of(warning(band.name(), misfits)));
  }

  private static String warning(String band, List<String> misfits) {
    int unnamed = misfits.size() - MOST_NAMED;
    return ("band %s: the given noise parameters do not fit the data at the dipole's frequencies."
            + " The gains' true errors are their error bars times %s%s. Set noise = \"fit\" in"
            + " their place, unless the sky model is what does not fit")
        .formatted(
            band,
            String.join(", ", misfits.subList(0, Math.min(MOST_NAMED, misfits.size()))),
            unnamed > 0 ? " and the like for " + unnamed + " more" : "");
  }
}
