package org.gainsmith.run.sizing;

import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.config.RunSettings;
import org.gainsmith.numerics.LargeCholesky;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.reduction.ReductionProgress;
import org.gainsmith.run.ModelFromSettings;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.Sampler;
import org.gainsmith.sampler.gibbs.GainSampler;
import org.gainsmith.simulation.SyntheticGrams;

/** Short trials of a run's phases, on one thread of this machine. */
final class Probe {
  private static final int TRIAL_DETECTORS = 2;
  private static final int FEWEST_PIDS = 500;
  private static final int MOST_PIDS = 20_000;
  private static final int FACTORED_ROWS = 1200;

  /**
   * The cost of one pass over a band's data.
   *
   * @param startSeconds what every rank spends before its first PID, mostly on the maps
   */
  record PassCost(double startSeconds, double secondsPerPid, long heapBytes) {}

  /** The cost of sampling, for each PID of each detector. */
  record SamplingCost(double preparationSeconds, double sweepSeconds, double heapBytes) {}

  private Probe() {}

  /** Reduces the band's first PIDs into a cache that is then thrown away. */
  static PassCost reduce(BandInput band, double seconds) {
    Communicator alone = new SingleRank();
    Watch watch = new Watch(seconds);
    try (Scratch scratch = Scratch.in(Path.of(System.getProperty("java.io.tmpdir")), alone)) {
      BandInputs.forTrial(band).reduce(alone, 1, scratch.folder(), watch, watch::hasSeenEnough);
    }
    return watch.cost();
  }

  /** Maps the band's first PIDs. */
  static PassCost map(RunSettings settings, BandInput band, double seconds) {
    Watch watch = new Watch(seconds);
    MapTrial.of(settings, band).run(new SingleRank(), 1, watch, watch::hasSeenEnough);
    return watch.cost();
  }

  /** Follows a pass. Its rate is taken from the later part, when Java has compiled the code. */
  private static final class Watch implements ReductionProgress {
    private record Mark(double seconds, int pids) {}

    private final long startNanos = System.nanoTime();
    private final double wantedSeconds;
    private Mark first = new Mark(0, 0);
    private Mark middle = first;
    private Mark last = first;
    private long heapBytes;

    Watch(double wantedSeconds) {
      this.wantedSeconds = wantedSeconds;
    }

    @Override
    public void update(String band, int donePids, int totalPids) {
      if (donePids == last.pids()) {
        return;
      }
      if (first.pids() > 0 && last.seconds() - first.seconds() <= wantedSeconds / 2) {
        middle = last;
      }
      last = new Mark((System.nanoTime() - startNanos) * 1e-9, donePids);
      if (first.pids() == 0) {
        first = last;
        heapBytes = liveHeapBytes();
      }
    }

    boolean hasSeenEnough() {
      return last.seconds() - first.seconds() > wantedSeconds;
    }

    PassCost cost() {
      double perPid = (last.seconds() - middle.seconds()) / (last.pids() - middle.pids());
      return new PassCost(Math.max(0, last.seconds() - perPid * last.pids()), perPid, heapBytes);
    }
  }

  /**
   * Samples made-up Gram matrices under the run's kind of prior; the cost is linear in the PIDs.
   */
  static SamplingCost sample(boolean learnPrior, int gridLength, double seconds) {
    int pids = Math.max(FEWEST_PIDS, Math.min(gridLength, MOST_PIDS));
    SyntheticGrams band = SyntheticGrams.planckLike(TRIAL_DETECTORS, pids, Benchmark.SIGMA0, 1);
    GainModel model =
        ModelFromSettings.of(Benchmark.ownSettings(learnPrior), List.of(band.reduced()), Map.of());
    Resources alone = new Resources(new SingleRank(), 1, 0);
    long heapBefore = liveHeapBytes();
    long start = System.nanoTime();
    Sampler.Chain chain =
        GainSampler.prepare(List.of(band.reduced()), model, 1, alone, Optional.empty()).start(1);
    double preparation = (System.nanoTime() - start) * 1e-9;

    int iteration = 0;
    double sweep = 0;
    for (int half = 0; half < 2; half++) {
      int first = iteration;
      start = System.nanoTime();
      do {
        chain.sweep(iteration++);
      } while (System.nanoTime() - start < seconds * 0.5e9);
      sweep = (System.nanoTime() - start) * 1e-9 / (iteration - first);
    }
    double heap = (double) Math.max(0, liveHeapBytesWith(chain) - heapBefore);
    double cells = TRIAL_DETECTORS * pids;
    return new SamplingCost(preparation / cells, sweep / cells, heap / cells);
  }

  /** The time to factor a normal matrix, over the cube of its rows. */
  static double factorSecondsPerCube() {
    double seconds = 0;
    // The first time loads LAPACK.
    for (int round = 0; round < 2; round++) {
      double[][] lower = new double[FACTORED_ROWS][];
      for (int i = 0; i < lower.length; i++) {
        lower[i] = new double[i + 1];
        Arrays.fill(lower[i], 1);
        lower[i][i] = 2;
      }
      long start = System.nanoTime();
      LargeCholesky.of(lower);
      seconds = (System.nanoTime() - start) * 1e-9;
    }
    return seconds / Math.pow(FACTORED_ROWS, 3);
  }

  /** The live heap, in which {@code kept} counts even if nothing uses it later. */
  static long liveHeapBytesWith(Object kept) {
    try {
      return liveHeapBytes();
    } finally {
      Reference.reachabilityFence(kept);
    }
  }

  /** What is left on the heap after a collection. */
  private static long liveHeapBytes() {
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .map(pool -> pool.getCollectionUsage())
        .filter(usage -> usage != null)
        .mapToLong(usage -> usage.getUsed())
        .sum();
  }
}
