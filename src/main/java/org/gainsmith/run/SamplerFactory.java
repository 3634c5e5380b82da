package org.gainsmith.run;

import java.util.List;
import java.util.Optional;
import java.util.function.ObjDoubleConsumer;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.mapmode.MapMode;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.Sampler;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.gibbs.GainSampler;
import org.gainsmith.sampler.map.MapSpec;
import org.gainsmith.sampler.mapmode.MapSampler;

/** The one place where a run's kind of {@link Sampler} is chosen. */
final class SamplerFactory {
  /** Unwinds a long preparation when the job is asked to stop. All of a team's ranks throw it. */
  private static final class StopRequested extends RuntimeException {}

  private final RunContext context;
  private final BandInputs inputs;
  private final Optional<MapMode> mapMode;

  /** Checks the settings of map mode, so make it before the reduction starts. */
  SamplerFactory(RunContext context, BandInputs inputs) {
    this.context = context;
    this.inputs = inputs;
    mapMode =
        context.settings().samplesSky()
            ? Optional.of(new MapMode(context.settings(), inputs.bands()))
            : Optional.empty();
  }

  /**
   * Makes the sampler on a team of ranks, from a stored setup if there is one.
   *
   * @return empty, on all the team's ranks, if the job was asked to stop first
   */
  Optional<Sampler> sampler(
      List<ReducedBand> reduced, Resources resources, Optional<StoredArrays> setup) {
    GainModel model = ModelFromSettings.of(context.settings(), reduced, inputs.startingGains());
    long seed = context.settings().get(ChainKeys.SEED);
    if (mapMode.isEmpty()) {
      return Optional.of(GainSampler.prepare(reduced, model, seed, resources, setup));
    }
    ObjDoubleConsumer<String> progress =
        (stage, share) -> {
          context.log().progress(stage, (long) (100 * share), 100);
          if (resources.team().any(context.stop().getAsBoolean())) {
            throw new StopRequested();
          }
        };
    try {
      List<MapSpec> maps = mapMode.get().bands(reduced, resources, progress);
      return Optional.of(
          MapSampler.prepare(reduced, maps, model, seed, resources, setup, progress));
    } catch (StopRequested stop) {
      return Optional.empty();
    }
  }
}
