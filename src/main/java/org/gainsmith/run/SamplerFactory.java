package org.gainsmith.run;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.mapmode.MapMode;
import org.gainsmith.run.mapmode.SkyRounds;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.Sampler;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.gibbs.GainSampler;
import org.gainsmith.sampler.linearmap.LinearMapSampler;
import org.gainsmith.sampler.linearmap.LinearSky;
import org.gainsmith.sampler.mapmode.MapSampler;

/**
 * The one place where a run's kind of {@link Sampler} is chosen, with the data that it needs.
 *
 * @param sky present if the chain draws from map mode's linearised model
 */
record SamplerFactory(
    List<ReducedBand> reduced,
    Optional<LinearSky> sky,
    BiFunction<Resources, Optional<StoredArrays>, Sampler> prepare) {

  /**
   * Reads the data as far as the cache lacks them. Collective over the whole job.
   *
   * @param setup that of a chain which is to go on
   * @return empty if the job was asked to stop first
   */
  static Optional<SamplerFactory> load(
      RunContext context, BandInputs inputs, Optional<StoredArrays> setup) {
    // This checks the settings of map mode, so it comes before the reduction.
    Optional<MapMode> mapMode =
        context.settings().samplesSky()
            ? Optional.of(new MapMode(context.settings(), inputs))
            : Optional.empty();
    boolean linear = mapMode.filter(mode -> mode.isLinear(setup)).isPresent();
    if (linear) {
      int teams =
          ChainTeam.count(
              context.settings().get(ChainKeys.TEAMS),
              context.world().size(),
              context.settings().get(ChainKeys.CHAINS),
              inputs.bands().stream().mapToInt(band -> band.source().detectors().size()).sum());
      mapMode.orElseThrow().requireHeap(context.world(), teams, Runtime.getRuntime().maxMemory());
    }
    Optional<List<ReducedBand>> found = ReductionPhase.run(context, inputs);
    if (found.isEmpty()) {
      return Optional.empty();
    }
    List<ReducedBand> reduced = found.get();
    GainModel model = ModelFromSettings.of(context.settings(), reduced, inputs.startingGains());
    long seed = context.settings().get(ChainKeys.SEED);
    if (linear) {
      return SkyPhase.run(context, inputs, mapMode.orElseThrow(), reduced, model)
          .map(sky -> linear(context, sky, model, seed));
    }
    return Optional.of(
        new SamplerFactory(
            reduced,
            Optional.empty(),
            (resources, stored) -> {
              if (mapMode.isEmpty()) {
                return GainSampler.prepare(reduced, model, seed, resources, stored);
              }
              var progress = StopRequested.progress(context, resources.team());
              MapMode.HeldScans held = mapMode.get().heldScans(reduced, resources, progress);
              return MapSampler.prepare(
                  reduced, held.maps(), held.scans(), model, seed, resources, stored, progress);
            }));
  }

  private static SamplerFactory linear(
      RunContext context, SkyRounds.Result found, GainModel model, long seed) {
    return new SamplerFactory(
        found.reduced(),
        Optional.of(found.sky()),
        (resources, stored) ->
            LinearMapSampler.prepare(
                found.reduced(),
                found.sky(),
                model,
                seed,
                resources,
                stored,
                StopRequested.progress(context, resources.team())));
  }

  /**
   * Makes the sampler on a team of ranks, from a stored setup if there is one.
   *
   * @return empty, on all the team's ranks, if the job was asked to stop first
   */
  Optional<Sampler> sampler(Resources resources, Optional<StoredArrays> setup) {
    return StopRequested.unless(() -> prepare.apply(resources, setup));
  }
}
