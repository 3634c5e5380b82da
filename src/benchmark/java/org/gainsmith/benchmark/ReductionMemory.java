package org.gainsmith.benchmark;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.LongAccumulator;
import org.gainsmith.config.RunSettings;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.run.input.BandInputs;

/** Finds the most heap that a reduction holds, by collecting garbage at each report of progress. */
public final class ReductionMemory {
  private ReductionMemory() {}

  /** Takes a run file whose cache is empty, and the threads if more than one; prints bytes. */
  public static void main(String[] arguments) {
    RunSettings settings = RunSettings.read(Path.of(arguments[0]));
    LongAccumulator peak = new LongAccumulator(Math::max, 0);
    BandInputs.open(settings, Map.of(), new SingleRank())
        .reduce(
            new SingleRank(),
            arguments.length > 1 ? Integer.parseInt(arguments[1]) : 1,
            settings.cacheFolder(),
            (band, done, total) -> peak.accumulate(liveBytes()),
            () -> false);
    System.out.println(peak.get());
  }

  private static long liveBytes() {
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getCollectionUsage() != null)
        .mapToLong(pool -> pool.getCollectionUsage().getUsed())
        .sum();
  }
}
