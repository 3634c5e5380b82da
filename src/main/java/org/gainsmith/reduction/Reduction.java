package org.gainsmith.reduction;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.Lines;
import org.gainsmith.reduction.PidReducer.Result;

/** Carries out a {@link ReductionTask} on all ranks, through the cache, and loads its results. */
public final class Reduction {
  /**
   * Raise it with any change to a reduction's numbers beyond rounding and the noise fit's
   * tolerance, so that caches are redone.
   */
  public static final int METHOD_VERSION = 3;

  private static final Duration TICK = Duration.ofMillis(250);
  private static final Duration FLUSH_TIME = Duration.ofMinutes(1);
  private static final int FLUSH_NUMBERS = 1 << 21;

  private final ReductionTask task;
  private final GramCache cache;
  private final int[] pids;
  private final List<String> parts = new ArrayList<>();

  /** The folder must be unique to the task's inputs, and visible to every rank. */
  public Reduction(ReductionTask task, Path folder) {
    this.task = task;
    cache = new GramCache(folder, task);
    pids = task.source().pids();
  }

  /**
   * Reduces what the cache lacks. Every rank must call it.
   *
   * @param stop when it is true on any rank, all save what they have and return
   * @return false if it stopped early
   */
  public boolean run(
      Communicator world, int threads, ReductionProgress progress, BooleanSupplier stop) {
    BitSet cached = findCached(world, progress);
    if (cached.cardinality() == pids.length) {
      return true;
    }
    int batchLength = (int) world.sum(world.rank() == 0 ? WorkPlan.batchLength(task) : 0);
    List<int[]> missing = WorkPlan.missingBatches(pids, batchLength, cached);
    int doneBefore = pids.length - missing.stream().mapToInt(batch -> batch.length).sum();
    progress.update(task.band(), doneBefore, pids.length);
    List<int[]> mine = WorkPlan.slice(missing, task.source()::cost, world.rank(), world.size());

    List<String> written = new ArrayList<>();
    List<Result> pending = new ArrayList<>();
    int numbersPerPid = task.detectors().length * ReducedPid.rowLength(task.columns());
    int doneHere = 0;
    int done = doneBefore;
    long lastFlush = System.nanoTime();
    try (BatchQueue queue = new BatchQueue(task, mine, threads)) {
      boolean stopping = false;
      boolean last = false;
      // The ranks meet at every tick to add up their progress and to agree on stopping.
      while (done < pids.length && !last) {
        last = stopping;
        if (stopping) {
          queue.stop();
        }
        boolean ended = queue.await(TICK);
        List<Result> results = queue.take();
        pending.addAll(results);
        doneHere += results.size();
        boolean due =
            (long) pending.size() * numbersPerPid > FLUSH_NUMBERS
                || System.nanoTime() - lastFlush > FLUSH_TIME.toNanos();
        if (due || ended) {
          flush(pending, written);
          lastFlush = System.nanoTime();
        }
        double[] totals = {doneHere, stop.getAsBoolean() ? 1 : 0};
        world.sum(totals);
        done = doneBefore + (int) totals[0];
        stopping = totals[1] > 0;
        progress.update(task.band(), done, pids.length);
      }
    }
    flush(pending, written);
    parts.addAll(Lines.share(world, written));
    return done == pids.length;
  }

  private void flush(List<Result> pending, List<String> written) {
    if (!pending.isEmpty()) {
      written.add(cache.write(pending));
      pending.clear();
    }
  }

  /** Each rank checks a share of the parts. Returns the cached PIDs by their index in the list. */
  private BitSet findCached(Communicator world, ReductionProgress progress) {
    List<String> found = Lines.share(world, world.rank() == 0 ? cache.list() : List.of());
    double[] usable = new double[found.size() + pids.length];
    List<String> warnings = new ArrayList<>();
    for (int part = world.rank(); part < found.size(); part += world.size()) {
      for (int pid : cache.verifiedPids(found.get(part), warnings::add)) {
        usable[part] = 1;
        usable[found.size() + Arrays.binarySearch(pids, pid)] = 1;
      }
    }
    world.sum(usable);
    Lines.share(world, warnings).forEach(progress::warn);
    parts.clear();
    IntStream.range(0, found.size())
        .filter(i -> usable[i] > 0)
        .forEach(i -> parts.add(found.get(i)));
    BitSet cached = new BitSet();
    IntStream.range(0, pids.length).filter(i -> usable[found.size() + i] > 0).forEach(cached::set);
    return cached;
  }

  /**
   * Reads one detector's matrices, on any rank and thread, once {@link #run} has returned true.
   *
   * @param detector its index in the source; it must be one of the task's
   */
  public DetectorGrams load(int detector, PidSelection selection) {
    int slot = Arrays.stream(task.detectors()).boxed().toList().indexOf(detector);
    return selection.apply(
        task.columns(),
        pids,
        cache.read(parts, slot),
        BlockGrid.of(task.source().sampleRateHz()),
        pid -> task.exclusions().contain(detector, pid));
  }
}
