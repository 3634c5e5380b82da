package org.gainsmith.sampler.gibbs;

import java.util.Map;
import java.util.function.UnaryOperator;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.drift.DriftGrid;
import org.gainsmith.sampler.drift.DriftPrior;
import org.gainsmith.sampler.drift.GainSpectrum;
import org.gainsmith.sampler.drift.SpectrumBins;

/**
 * The stored arrays of a {@link DriftPrior}. A plain power law has no floor stored, not even one of
 * 0. That is how a chain of release 0.1.0 is known, and goes on under the prior that it began with.
 */
final class PriorFormat {
  private static final String POWER_LAW = "prior";
  private static final String WHITE = "prior_floor";
  private static final String LINE_RMS = "prior_lines";

  private PriorFormat() {}

  /** By their names within a detector's state; empty arrays are not to be stored. */
  static Map<String, double[]> save(DriftPrior prior) {
    double[] powerLaw = {prior.sigma(), prior.alpha()};
    return prior
        .bins()
        .map(
            bins ->
                Map.of(
                    POWER_LAW,
                    powerLaw,
                    WHITE,
                    new double[] {prior.spectrum().white()},
                    ArrayNames.LINE_FREQUENCIES,
                    bins.lineFrequencies(),
                    LINE_RMS,
                    prior.spectrum().lineRms()))
        .orElse(Map.of(POWER_LAW, powerLaw));
  }

  /** Takes what turns a name within the detector's state into the stored one. */
  static DriftPrior load(DriftGrid grid, StoredArrays stored, UnaryOperator<String> key) {
    double[] powerLaw = stored.require(key.apply(POWER_LAW), 2);
    if (stored.read(key.apply(WHITE)).length == 0) {
      return new DriftPrior(grid, powerLaw[0], powerLaw[1]);
    }
    double white = stored.require(key.apply(WHITE), 1)[0];
    double[] frequencies = stored.read(key.apply(ArrayNames.LINE_FREQUENCIES));
    double[] lineRms = stored.require(key.apply(LINE_RMS), frequencies.length);
    return new DriftPrior(
        grid,
        new SpectrumBins(grid, frequencies),
        new GainSpectrum(powerLaw[0], powerLaw[1], white, lineRms));
  }
}
