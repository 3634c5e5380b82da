package org.gainsmith.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.sky.PolarisationPosterior;
import org.gainsmith.chain.store.OutputFolder;
import org.gainsmith.config.ModelKeys;
import org.gainsmith.config.OutputKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.io.PercentEscape;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.ReductionProgress;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.maps.BandSolution;
import org.gainsmith.run.maps.BinnedMaps;
import org.gainsmith.run.maps.CalibratedTod;
import org.gainsmith.run.maps.MapCheckpoint;
import org.gainsmith.run.maps.MapPass;
import org.gainsmith.run.maps.PolarisationFiles;
import org.gainsmith.run.maps.SampledSky;
import org.gainsmith.sampler.map.Stokes;

/** Writes the maps and calibrated data that {@code [output]} asks for, from the posterior means. */
final class OutputMaps {
  private static final int DEFAULT_NSIDE = 512;

  private final RunContext context;
  private final RunSettings settings;
  private final Communicator world;
  private final BandInputs inputs;
  private final Path folder;

  OutputMaps(RunContext context, BandInputs inputs) {
    this.context = context;
    this.settings = context.settings();
    this.world = context.world();
    this.inputs = inputs;
    this.folder = new OutputFolder(settings.output()).maps();
  }

  /** Refuses a {@code map_nside} that the heap cannot hold; call it before the long work starts. */
  void check() {
    Optional<Integer> asked = settings.get(OutputKeys.MAP_NSIDE);
    for (BandInput band : inputs.bands()) {
      if (wanted() && asked.isPresent()) {
        BinnedMaps.requireMemory(Math.min(asked.get(), band.source().nside()), world.size());
      }
    }
  }

  /**
   * Collective.
   *
   * @param results present on rank 0
   * @param reuse whether to keep files that were made from this very posterior
   * @return false if asked to stop first; bands that were done are kept
   */
  boolean write(Optional<Results> results, boolean reuse) {
    for (int b = 0; b < inputs.bands().size(); b++) {
      int index = b;
      BandInput band = inputs.bands().get(b);
      boolean quadrupole = settings.get(ModelKeys.QUADRUPOLE) != ModelKeys.Quadrupole.OFF;
      Optional<SampledSky> sampled =
          results.flatMap(found -> SampledSky.of(found, index, quadrupole));
      sampled.ifPresent(sky -> writeSky(sky, band.name()));
      if (settings.get(ModelKeys.SKY_REFINE) && results.isPresent()) {
        sampled
            .orElseThrow()
            .writeRefined(
                BinnedMaps.file(folder, band.name(), "sky_refined"),
                band.signalModel(band.skyGroups().get(0)).sky(),
                BandSolution.of(results.get(), index, band.templates()).givenSkyAmplitude());
      }
      results
          .flatMap(found -> PolarisationPosterior.of(found.run(), index))
          .ifPresent(posterior -> PolarisationFiles.write(posterior, folder, band.name()));
      if (!wanted()) {
        continue;
      }
      BandSolution solution =
          BandSolution.share(
              results.map(found -> BandSolution.of(found, index, band.templates())),
              band.templates(),
              band.source().detectors().size(),
              world);
      if (settings.samplesSky()) {
        double amplitude = solution.givenSkyAmplitude();
        double[] onRoot = sampled.map(sky -> sky.correctionKelvin(amplitude)).orElse(new double[0]);
        solution = solution.withSkyCorrection(Stokes.map(world.allGather(onRoot)[0]));
      }
      if (!write(band, solution, reuse)) {
        return false;
      }
    }
    return true;
  }

  private void writeSky(SampledSky sky, String band) {
    sky.write(BinnedMaps.file(folder, band, "sky"), BinnedMaps.file(folder, band, "sky_sigma"));
    sky.writeCorrection(
        BinnedMaps.file(folder, band, "sky_correction"),
        BinnedMaps.file(folder, band, "sky_significance"));
  }

  private boolean write(BandInput band, BandSolution solution, boolean reuse) {
    int nside = nside(band);
    Optional<Path> todFolder =
        Optional.of(CalibratedTod.folder(settings.output(), band.name()))
            .filter(path -> settings.get(OutputKeys.CALIBRATED_TOD));
    Path stampFile = folder.resolve("." + PercentEscape.OUTPUT_FILES.escape(band.name()) + ".made");
    // Without a given nside, the maps may come out coarser than they are binned.
    Object resolution = settings.get(OutputKeys.MAP_NSIDE).isPresent() ? nside : "up to " + nside;
    int gains = Arrays.deepHashCode(solution.gains());
    String stamp = List.of(Version.NUMBER, resolution, todFolder.isPresent(), gains).toString();
    if (world.any(
        context.isRoot() && reuse && holds(stampFile, stamp) && allThere(band, todFolder))) {
      return true;
    }
    MapCheckpoint checkpoint =
        new MapCheckpoint(folder, band.name(), stamp, MapCheckpoint.USUAL_INTERVAL);
    if (context.isRoot()) {
      stampFile.toFile().delete();
      if (!todFolder.stream().allMatch(Files::isDirectory)) {
        // The PIDs in a checkpoint would not be written again.
        checkpoint.clear();
      }
    }
    Optional<BinnedMaps> maps =
        new MapPass(band, solution, nside, todFolder)
            .run(world, context.threads(), progress(), context.stop(), Optional.of(checkpoint));
    maps.ifPresent(made -> atFinalResolution(made, band.name()).write(folder, band.name()));
    if (maps.isPresent() && context.isRoot()) {
      AtomicFile.write(stampFile, partial -> Files.writeString(partial, stamp));
      checkpoint.clear();
    }
    return maps.isPresent();
  }

  private ReductionProgress progress() {
    return new ReductionProgress() {
      @Override
      public void update(String band, int donePids, int totalPids) {
        context.log().progress("Mapping " + band, donePids, totalPids);
      }

      @Override
      public void warn(String text) {
        context.log().warning(text);
      }
    };
  }

  private BinnedMaps atFinalResolution(BinnedMaps binned, String band) {
    BinnedMaps maps = settings.get(OutputKeys.MAP_NSIDE).isEmpty() ? binned.withoutHoles() : binned;
    if (maps.nside() < binned.nside()) {
      String text = "Band %s's scan leaves holes at nside %s, so its maps have nside %s";
      context.log().message(text.formatted(band, binned.nside(), maps.nside()));
    }
    return maps;
  }

  private boolean wanted() {
    return settings.get(OutputKeys.MAPS) || settings.get(OutputKeys.CALIBRATED_TOD);
  }

  /** A default must not fail a run whose chains are complete, so it gives way to the heap. */
  private int nside(BandInput band) {
    Optional<Integer> asked = settings.get(OutputKeys.MAP_NSIDE);
    int full = Math.min(asked.orElse(DEFAULT_NSIDE), band.source().nside());
    int nside = full;
    while (asked.isEmpty() && nside > 1 && world.any(!BinnedMaps.fitsMemory(nside, world.size()))) {
      nside /= 2;
    }
    if (nside < full) {
      context.log().message("The heap holds maps of nside " + nside + " only, not " + full);
    }
    return nside;
  }

  private boolean allThere(BandInput band, Optional<Path> todFolder) {
    return todFolder.stream().allMatch(Files::isDirectory)
        && Stream.concat(Arrays.stream(BinnedMaps.Kind.values()).map(Enum::name), Stream.of("hits"))
            .allMatch(kind -> Files.exists(BinnedMaps.file(folder, band.name(), kind)));
  }

  private static boolean holds(Path file, String text) {
    try {
      return Files.readString(file).equals(text);
    } catch (IOException absentOrDamaged) {
      return false;
    }
  }
}
