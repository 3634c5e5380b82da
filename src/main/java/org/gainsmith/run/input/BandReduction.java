package org.gainsmith.run.input;

import java.nio.file.Path;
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
import org.gainsmith.tod.ScanSource;
import org.jspecify.annotations.Nullable;

/**
 * Reduces one band, in a pass for each group of detectors that share a sky map.
 *
 * @param surveysNoise whether each pass begins with a look at the noise of a few PIDs
 */
record BandReduction(
    BandInput band,
    Map<String, String> fingerprints,
    Corrections corrections,
    boolean surveysNoise) {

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
      Model model = new Model(() -> band.signalModel(group));
      SurveyedNoise noise =
          surveysNoise
              ? SurveyedNoise.of(
                  band,
                  task(group, model, band.noise()),
                  cacheFolder.resolve(folderName(group, List.of())),
                  world)
              : SurveyedNoise.unsurveyed(band);
      noise.warnings().forEach(progress::warn);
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

  private ReductionTask task(int[] group, Model model, BandNoise noise) {
    return new ReductionTask(
        band.name(),
        band.source(),
        group,
        band.templates().size() + 1,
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
