package org.gainsmith.sampler.map;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.Workers;

/** One band's scans on this rank, and passes over them. */
final class Scans {
  private static final int SCANS_PER_TASK = 32;

  private final List<HeldScan> held;
  private final Communicator ranks;
  private final Workers workers;
  private final List<ScanWork> works;

  Scans(List<HeldScan> held, BlockGrid grid, Communicator ranks, int threads) {
    this.held = held;
    this.ranks = ranks;
    workers = new Workers(threads);
    works = IntStream.range(0, threads).mapToObj(thread -> new ScanWork(grid)).toList();
  }

  List<HeldScan> held() {
    return held;
  }

  Communicator ranks() {
    return ranks;
  }

  /**
   * Works on the scans with all threads. Results are collected on this thread and in order, so that
   * sums do not depend on the number of threads.
   */
  <T> void pass(BiFunction<ScanWork, HeldScan, T> work, BiConsumer<HeldScan, T> collect) {
    List<Integer> threads = IntStream.range(0, works.size()).boxed().toList();
    for (int next = 0; next < held.size(); ) {
      int first = next;
      for (List<T> results :
          workers.map(threads, i -> task(works.get(i), first + i * SCANS_PER_TASK, work))) {
        for (T result : results) {
          collect.accept(held.get(next++), result);
        }
      }
    }
  }

  private <T> List<T> task(ScanWork buffers, int first, BiFunction<ScanWork, HeldScan, T> work) {
    List<T> results = new ArrayList<>();
    for (int i = first; i < Math.min(held.size(), first + SCANS_PER_TASK); i++) {
      buffers.take(held.get(i));
      results.add(work.apply(buffers, held.get(i)));
    }
    return results;
  }

  /** The white-noise precision of each pixel, summed over all ranks. */
  PixelSums precision(int pixels, Gains gains) {
    double[] sums = new double[PixelSums.WIDTH * pixels];
    for (HeldScan each : held) {
      MapScan scan = each.scan();
      scan.addTo(sums, 1, scan.hits(gains.factor(each)));
    }
    ranks.sum(sums);
    return new PixelSums(sums);
  }
}
