package org.gainsmith.run;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.ObjDoubleConsumer;
import org.gainsmith.chain.Band;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.config.Table;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.reduction.ReductionProgress;
import org.gainsmith.run.mapmode.MapMode;
import org.gainsmith.run.reduce.BandInputs;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.GainSampler;
import org.gainsmith.sampler.MapSampler;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.Sampler;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.map.MapBand;

/**
 * The one place where a run's kind of {@link Sampler} is chosen, and its data are made ready.
 *
 * @param prepare makes the sampler on a team of ranks, from a stored setup if there is one
 */
record SamplerSource(
    List<Band> bands, BiFunction<Resources, Optional<StoredArrays>, Sampler> prepare) {

  /** Collective over the whole job; empty if it was asked to stop first. */
  static Optional<SamplerSource> load(RunContext context, BandInputs inputs) {
    if (context.settings().samplesSky()) {
      MapMode mode = new MapMode(context.settings(), inputs.bands());
      return reduce(context, inputs).map(reduced -> withSampledSky(context, reduced, mode));
    }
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
    List<Band> bands = describe(reduced);
    GainModel model = GainModels.of(context.settings(), bands);
    long seed = context.settings().get(ChainKeys.SEED);
    return new SamplerSource(
        bands, (resources, setup) -> GainSampler.prepare(reduced, model, seed, resources, setup));
  }

  private static SamplerSource withSampledSky(
      RunContext context, List<ReducedBand> reduced, MapMode mode) {
    List<Band> bands = describe(reduced);
    GainModel model = GainModels.of(context.settings(), bands);
    long seed = context.settings().get(ChainKeys.SEED);
    return new SamplerSource(
        bands,
        (resources, setup) -> {
          ObjDoubleConsumer<String> progress =
              (stage, share) -> {
                context.log().progress(stage, (long) (100 * share), 100);
                if (resources.team().any(context.stop().getAsBoolean())) {
                  throw new Stopped();
                }
              };
          List<MapBand> maps = mode.bands(reduced, resources, progress);
          return MapSampler.prepare(reduced, maps, model, seed, resources, setup, progress);
        });
  }

  private static List<Band> describe(List<ReducedBand> reduced) {
    return reduced.stream()
        .map(band -> new Band(band.name(), band.detectors(), band.pids()))
        .toList();
  }

  /** Makes the sampler; empty on all the team's ranks if the job was asked to stop first. */
  Optional<Sampler> sampler(Resources resources, Optional<StoredArrays> setup) {
    try {
      return Optional.of(prepare.apply(resources, setup));
    } catch (Stopped stopped) {
      return Optional.empty();
    }
  }

  /** Leaves a long preparation, on all of a team's ranks at once. */
  private static final class Stopped extends RuntimeException {}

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
