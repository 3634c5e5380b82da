package org.gainsmith.run.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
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
record SurveyedNoise(BandNoise noise, List<String> cacheKeys, NoiseMisfits misfits) {
  /** The fall in −2 ln L by which the data overrule the usual formula of a chain's bump. */
  private static final double DECISIVE = 10;

  /** The noise as the settings give it. */
  static SurveyedNoise unsurveyed(BandInput band) {
    return new SurveyedNoise(band.noise(), List.of(), new NoiseMisfits(band, new TreeMap<>()));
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
    List<Misfit> misfits = new ArrayList<>();
    for (int slot = 0; hasSky && slot < findings.size(); slot++) {
      int detector = task.detectors()[slot];
      NoiseBump bump = findings.get(slot).bump();
      if (!bump.isNone()) {
        bumps.put(detector, bump);
        keys.add(
            detector + " " + Digests.exactly(bump.height(), bump.peakHz(), bump.widthDecades()));
      }
      misfits.add(takesRival ? findings.get(slot).rival() : findings.get(slot).given());
    }
    return new SurveyedNoise(
        (takesRival ? rival : noise).withFittedBumps(bumps), keys, misfits(band, task, misfits));
  }

  /** Collective. Judges the task's given noise alone, and under one reading. */
  static NoiseMisfits misfits(BandInput band, ReductionTask task, Path folder, Communicator world) {
    List<Finding> findings = SurveyStore.findOrMake(task, Optional.empty(), folder, world);
    return misfits(band, task, findings.stream().map(Finding::given).toList());
  }

  private static NoiseMisfits misfits(BandInput band, ReductionTask task, List<Misfit> bySlot) {
    SortedMap<Integer, Double> factors = new TreeMap<>();
    for (int slot = 0; slot < bySlot.size(); slot++) {
      if (bySlot.get(slot).matters()) {
        factors.put(task.detectors()[slot], bySlot.get(slot).errorFactor());
      }
    }
    return new NoiseMisfits(band, factors);
  }
}
