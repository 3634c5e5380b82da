package org.gainsmith.run;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.gainsmith.chain.Band;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.config.Table;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.reduction.ReductionProgress;
import org.gainsmith.run.reduce.BandInputs;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.GainSampler;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.Sampler;
import org.gainsmith.sampler.StoredArrays;

/**
 * The one place where a run's kind of {@link Sampler} is chosen, and its data are made ready.
 *
 * @param prepare makes the sampler on a team of ranks, from a stored setup if there is one
 */
record SamplerSource(
    List<Band> bands, BiFunction<Resources, Optional<StoredArrays>, Sampler> prepare) {

  /** Collective over the whole job; empty if it was asked to stop first. */
  static Optional<SamplerSource> load(RunContext context, BandInputs inputs) {
    warnOfMissingMaps(context.settings(), context.log());
    return reduce(context, inputs).map(reduced -> withKnownSky(context, reduced));
  }

  private static void warnOfMissingMaps(RunSettings settings, RunLog log) {
    for (Table band : settings.bands()) {
      boolean hasMap =
          band.has(BandKeys.SKY_MAP)
              || band.tables(BandKeys.DETECTOR).stream()
                  .anyMatch(own -> own.has(BandKeys.DETECTOR_SKY_MAP));
      if (band.has(BandKeys.FILELIST) && !hasMap) {
        log.warning(
            "band "
                + band.get(BandKeys.NAME)
                + " has no sky_map, so any signal beside the dipoles biases its gains");
      }
    }
  }

  private static SamplerSource withKnownSky(RunContext context, List<ReducedBand> reduced) {
    List<Band> bands =
        reduced.stream().map(band -> new Band(band.name(), band.detectors(), band.pids())).toList();
    GainModel model = GainModels.of(context.settings(), bands);
    long seed = context.settings().get(ChainKeys.SEED);
    return new SamplerSource(
        bands, (resources, setup) -> GainSampler.prepare(reduced, model, seed, resources, setup));
  }

  /** The bands' Gram matrices, from the cache as far as it holds them. */
  static Optional<List<ReducedBand>> reduce(RunContext context, BandInputs inputs) {
    RunLog log = context.log();
    var progress =
        new ReductionProgress() {
          boolean worked;

          @Override
          public void update(String band, int donePids, int totalPids) {
            worked = true;
            log.progress("Reducing the PIDs of band " + band, donePids, totalPids);
          }

          @Override
          public void warn(String text) {
            log.warning(text);
          }
        };
    var cache = context.settings().cacheFolder();
    long start = System.nanoTime();
    Optional<List<ReducedBand>> reduced =
        inputs.reduce(context.world(), context.threads(), cache, progress, context.stop());
    log.addTimeSince("reduction", start);
    if (reduced.isPresent() && !progress.worked) {
      log.message("Using the reduced data in the cache, " + cache);
    }
    return reduced;
  }
}
