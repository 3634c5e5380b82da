package org.gainsmith.run;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.chain.Results;
import org.gainsmith.config.ModelKeys;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.maps.BandSolution;
import org.gainsmith.run.maps.SampledSky;
import org.gainsmith.run.sizing.Scratch;
import org.gainsmith.sampler.map.Stokes;
import org.gainsmith.signal.Template;
import org.gainsmith.signal.TemplateLayout;
import org.gainsmith.sky.SkyMap;

/**
 * Reduces the data once more, with the posterior mean of the sky as a further template. The sampler
 * that holds the scans keeps no Gram matrices under its own map, and the checks on the fit need
 * them.
 */
record MeanSkyReduction(RunContext context, BandInputs inputs) {
  /**
   * Collective, for complete chains. Only rank 0 may load the bands; empty if asked to stop first.
   */
  Optional<List<ReducedBand>> run() {
    Optional<Results> results =
        context.isRoot() ? Optional.of(Results.of(context.settings().output())) : Optional.empty();
    List<ReducedBand> bands = new ArrayList<>();
    for (int b = 0; b < inputs.bands().size(); b++) {
      int band = b;
      double[] onRoot = results.map(found -> correctionKelvin(found, band)).orElse(new double[0]);
      Optional<ReducedBand> reduced =
          reduce(band, Stokes.map(context.world().allGather(onRoot)[0]));
      if (reduced.isEmpty()) {
        return Optional.empty();
      }
      bands.add(reduced.get());
    }
    return Optional.of(bands);
  }

  private double[] correctionKelvin(Results results, int band) {
    boolean quadrupole = context.settings().get(ModelKeys.QUADRUPOLE) != ModelKeys.Quadrupole.OFF;
    BandSolution solution = BandSolution.of(results, band, inputs.bands().get(band).templates());
    return SampledSky.of(results, band, quadrupole)
        .orElseThrow()
        .correctionKelvin(solution.givenSkyAmplitude());
  }

  /** The matrices serve only these draws, so they are held in memory and not cached. */
  private Optional<ReducedBand> reduce(int band, SkyMap correction) {
    try (Scratch scratch = Scratch.in(context.settings().output(), context.world())) {
      inputs
          .noiseWarnings(
              band,
              () -> correction,
              context.settings().cacheFolder(),
              scratch.folder().resolve("noise"),
              context.world())
          .forEach(context.log()::warning);
      Optional<ReducedBand> reduced =
          ReductionPhase.run(
                  context,
                  inputs.withFurtherMap(band, correction),
                  scratch.folder(),
                  "Checking the fit of band ")
              .map(one -> loaded(one.get(0)));
      // No rank may still be reading the folder as it is removed.
      context.world().any(false);
      return reduced;
    }
  }

  private ReducedBand loaded(ReducedBand band) {
    List<DetectorGrams> grams =
        IntStream.range(0, context.isRoot() ? band.detectors().size() : 0)
            .mapToObj(band.loader())
            .toList();
    List<Template> templates = new ArrayList<>(band.templates());
    int lag = TemplateLayout.columnOf(templates, Template.Kind.TIME_LAG);
    templates.add(lag < 0 ? templates.size() : lag, MappedFit.MAP);
    return new ReducedBand(band.name(), band.detectors(), band.pids(), templates, grams::get);
  }
}
