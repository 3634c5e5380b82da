package org.gainsmith.benchmark;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.reduction.Reduction;
import org.gainsmith.reduction.ReductionTask;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.signal.SignalModel;

/** Times whole reductions on one thread, from the files to the cache, with the maps in memory. */
public final class ReductionTiming {
  private ReductionTiming() {}

  /** Takes a run file and a number of rounds; prints the processor seconds of one reduction. */
  public static void main(String[] arguments) {
    RunSettings settings = RunSettings.read(Path.of(arguments[0]));
    BandInput band = BandInputs.open(settings, Map.of(), new SingleRank()).bands().get(0);
    int[] detectors = band.skyGroups().get(0);
    SignalModel model = band.signalModel(detectors);
    boolean fit = band.settings().get(BandKeys.NOISE) == BandKeys.Noise.FIT;
    ReductionTask task =
        new ReductionTask(
            band.name(),
            band.source(),
            detectors,
            model.columns(),
            () -> model,
            band.flagMask(),
            (scan, detector, pid) -> fit ? Optional.empty() : scan.noise(detector),
            true,
            (detector, pid) -> false);
    int rounds = Integer.parseInt(arguments[1]);
    System.out.println(CpuTime.fastest(rounds, () -> reduceAfresh(task, settings.cacheFolder())));
  }

  private static void reduceAfresh(ReductionTask task, Path caches) {
    try {
      Path empty = Files.createTempDirectory(Files.createDirectories(caches), "timing");
      new Reduction(task, empty).run(new SingleRank(), 1, (band, done, all) -> {}, () -> false);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
