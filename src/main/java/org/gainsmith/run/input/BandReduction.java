package org.gainsmith.run.input;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.reduction.Reduction;
import org.gainsmith.reduction.ReductionProgress;
import org.gainsmith.reduction.ReductionTask;
import org.gainsmith.tod.ScanSource;

/** Reduces one band, in a pass for each group of detectors that share a sky map. */
record BandReduction(BandInput band, Map<String, String> fingerprints) {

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
      Reduction reduction = new Reduction(task(group), cacheFolder.resolve(folderName(group)));
      if (!reduction.run(world, threads, progress.forPass(pass, groups.size()), stop)) {
        return Optional.empty();
      }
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

  private ReductionTask task(int[] group) {
    return new ReductionTask(
        band.name(),
        band.source(),
        group,
        band.templates().size() + 1,
        () -> band.signalModel(group),
        band.flagMask(),
        band.noise(),
        band.noise().fitsTheRest(),
        band::isExcluded);
  }

  /**
   * The name of a group's cache: the band's, and a hash of all that its Gram matrices depend on.
   */
  private String folderName(int[] group) {
    List<Object> inputs =
        List.of(
            Reduction.METHOD_VERSION,
            fingerprints,
            Arrays.toString(group),
            band.flagMask(),
            band.sky().describe(),
            band.noise().describe());
    String label = band.name().replaceAll("[^A-Za-z0-9]", "_");
    return label.substring(0, Math.min(label.length(), 32))
        + "-"
        + Digests.ofText(inputs.toString());
  }
}
