package org.gainsmith.run.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.reduction.Reduction;
import org.gainsmith.reduction.ReductionProgress;
import org.gainsmith.reduction.ReductionTask;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.tod.ScanSource;
import org.jspecify.annotations.Nullable;

/**
 * Reduces one band, in a pass for each group of detectors that share a sky map.
 *
 * @param surveysNoise whether each pass begins with a look at the noise of a few PIDs
 * @param findsSky whether map mode will go on to find a better sky than the given one
 * @param foundSky what map mode has found, as one more template beside the band's own
 */
record BandReduction(
    BandInput band,
    Map<String, String> fingerprints,
    Corrections corrections,
    boolean surveysNoise,
    boolean findsSky,
    Optional<SkyMap> foundSky) {

  BandReduction under(SkyMap found) {
    return new BandReduction(
        band, fingerprints, corrections, surveysNoise, findsSky, Optional.of(found));
  }

  /** Text that changes with anything that changes the band's Gram matrices, or their selection. */
  String describe() {
    List<Object> parts = new ArrayList<>(List.of(surveysNoise));
    band.skyGroups().forEach(group -> parts.add(folderName(group, List.of())));
    parts.add(
        Digests.exactly(band.selection().maxChiSquareSigma(), band.selection().minGoodFraction()));
    for (int d = 0; d < band.source().detectors().size(); d++) {
      int detector = d;
      parts.add(
          Arrays.stream(band.source().pids())
              .filter(pid -> band.isExcluded(detector, pid))
              .boxed()
              .toList());
    }
    return parts.toString();
  }

  private boolean hasSky() {
    return foundSky.isPresent() || band.hasSkyMap();
  }

  private SignalModel model(int[] group) {
    SignalModel model = band.signalModel(group);
    return foundSky.map(model::withExtraMap).orElse(model);
  }

  /** Loads a group's maps once for the survey and the reduction, and lets go of them after both. */
  private static final class Model implements Supplier<SignalModel> {
    private final Supplier<SignalModel> load;
    private @Nullable SignalModel loaded;

    Model(Supplier<SignalModel> load) {
      this.load = load;
    }

    @Override
    public synchronized SignalModel get() {
      if (loaded == null) {
        loaded = load.get();
      }
      return loaded;
    }

    synchronized void forget() {
      loaded = null;
    }
  }

  /** Collective; empty if {@code stop} turned true on any rank first. */
  Optional<ReducedBand> run(
      Communicator world,
      int threads,
      Path cacheFolder,
      ReductionProgress progress,
      BooleanSupplier stop) {
    List<int[]> groups = band.skyGroups();
    ScanSource source = band.source();
    Reduction[] ofDetector = new Reduction[source.detectors().size()];
    for (int pass = 0; pass < groups.size(); pass++) {
      int[] group = groups.get(pass);
      Model model = new Model(() -> model(group));
      SurveyedNoise noise = survey(group, model, cacheFolder, world);
      if (foundSky.isEmpty()) {
        // A rough map adds power, so only a lack of it is the noise's fault for certain.
        noise.misfits().warning(factor -> !findsSky || factor < 1).ifPresent(progress::warn);
      }
      Path folder = cacheFolder.resolve(folderName(group, noise.cacheKeys()));
      Reduction reduction = new Reduction(task(group, model, noise.noise()), folder);
      if (!reduction.run(world, threads, progress.forPass(pass, groups.size()), stop)) {
        return Optional.empty();
      }
      model.forget();
      Arrays.stream(group).forEach(detector -> ofDetector[detector] = reduction);
    }
    return Optional.of(
        new ReducedBand(
            band.name(),
            source.detectors(),
            source.pids(),
            band.templates(),
            detector -> ofDetector[detector].load(detector, band.selection())));
  }

  private SurveyedNoise survey(int[] group, Model model, Path cacheFolder, Communicator world) {
    if (!surveysNoise) {
      return SurveyedNoise.unsurveyed(band);
    }
    Path folder = cacheFolder.resolve(folderName(group, List.of()));
    return SurveyedNoise.of(band, hasSky(), task(group, model, band.noise()), folder, world);
  }

  /** See {@link BandInputs#noiseWarnings}. */
  List<String> noiseWarnings(
      Supplier<SkyMap> found, Path cacheFolder, Path skyFolder, Communicator world) {
    if (!surveysNoise || band.noise().isAllFitted()) {
      return List.of();
    }
    List<String> warnings = new ArrayList<>();
    for (int[] group : band.skyGroups()) {
      BandNoise used = survey(group, new Model(() -> model(group)), cacheFolder, world).noise();
      ReductionTask task =
          new ReductionTask(
              band.name(),
              band.source(),
              group,
              band.templates().size() + 2,
              () -> band.signalModel(group).withExtraMap(found.get()),
              band.flagMask(),
              used,
              false,
              band::isExcluded);
      // The map has taken up some of the noise, so only an excess is its fault for certain.
      SurveyedNoise.misfits(band, task, skyFolder.resolve(folderName(group, List.of())), world)
          .warning(factor -> factor > 1)
          .ifPresent(warnings::add);
    }
    return warnings;
  }

  private ReductionTask task(int[] group, Model model, BandNoise noise) {
    return new ReductionTask(
        band.name(),
        band.source(),
        group,
        band.templates().size() + (foundSky.isPresent() ? 2 : 1),
        model,
        band.flagMask(),
        noise,
        noise.fitsTheRest(),
        band::isExcluded);
  }

  /**
   * The name of a group's cache: the band's, and a hash of all that its Gram matrices depend on.
   */
  private String folderName(int[] group, List<String> noiseKeys) {
    List<Object> inputs =
        List.of(
            Reduction.METHOD_VERSION,
            fingerprints,
            Arrays.toString(group),
            band.flagMask(),
            band.sky().describe(),
            band.noise().describe());
    // These add nothing where they change nothing, so that the caches of release 0.1.0 then serve.
    String changes = String.join(";", corrections.cacheKeys()) + String.join(";", noiseKeys);
    String label = band.name().replaceAll("[^A-Za-z0-9]", "_");
    return label.substring(0, Math.min(label.length(), 32))
        + "-"
        + Digests.ofText(inputs + changes);
  }
}
