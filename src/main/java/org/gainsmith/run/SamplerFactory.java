package org.gainsmith.run;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.ObjDoubleConsumer;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.reduction.ReductionProgress;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.mapmode.MapMode;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.Sampler;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.gibbs.GainSampler;
import org.gainsmith.sampler.map.MapSpec;
import org.gainsmith.sampler.mapmode.MapSampler;

/**
 * The one place where a run's kind of {@link Sampler} is chosen, and its data are made ready.
 *
 * @param prepare makes the sampler on a team of ranks, from a stored setup if there is one
 */
record SamplerFactory(
    List<BandInfo> bands, BiFunction<Resources, Optional<StoredArrays>, Sampler> prepare) {

  /** Collective over the whole job; empty if it was asked to stop first. */
  static Optional<SamplerFactory> load(RunContext context, BandInputs inputs) {
    Optional<MapMode> mode =
        context.settings().samplesSky()
            ? Optional.of(new MapMode(context.settings(), inputs.bands()))
            : Optional.empty();
    if (mode.isEmpty()) {
      warnOfMissingMaps(inputs, context.log());
    }
    return reduce(context, inputs).map(reduced -> of(context, reduced, mode));
  }

  private static void warnOfMissingMaps(BandInputs inputs, RunLog log) {
    for (BandInput band : inputs.bands()) {
      SettingsTable settings = band.settings();
      boolean hasMap = settings.has(BandKeys.SKY_MAP) || band.hasDetectorMaps();
      if (settings.has(BandKeys.FILELIST) && !hasMap) {
        log.warning(
            "band "
                + band.name()
                + " has no sky_map, so any signal beside the dipoles biases its gains");
      }
    }
  }

  private static SamplerFactory of(
      RunContext context, List<ReducedBand> reduced, Optional<MapMode> mode) {
    List<BandInfo> bands = ModelFromSettings.describe(reduced);
    GainModel model = ModelFromSettings.of(context.settings(), bands);
    long seed = context.settings().get(ChainKeys.SEED);
    return new SamplerFactory(
        bands,
        (resources, setup) -> {
          if (mode.isEmpty()) {
            return GainSampler.prepare(reduced, model, seed, resources, setup);
          }
          ObjDoubleConsumer<String> progress =
              (stage, share) -> {
                context.log().progress(stage, (long) (100 * share), 100);
                if (resources.team().any(context.stop().getAsBoolean())) {
                  throw new Stopped();
                }
              };
          List<MapSpec> maps = mode.get().bands(reduced, resources, progress);
          return MapSampler.prepare(reduced, maps, model, seed, resources, setup, progress);
        });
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
