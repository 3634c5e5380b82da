package org.gainsmith.reduction;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.gainsmith.io.BadInputException;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;

/**
 * Cuts the listed PIDs into batches, and the batches into the ranks' slices. A batch is both the
 * unit of work and the set of PIDs that may share a noise fit. It depends on the data alone, so
 * results do not depend on the ranks, the threads or where a reduction was stopped.
 */
final class WorkPlan {
  private static final int PROBED_PIDS = 5;
  private static final int MIN_POOL_PIDS = 8;
  private static final int MAX_POOL_PIDS = 256;

  /** Leaves room for the mask, and for PIDs that are rejected. */
  private static final int POOL_BLOCKS = 4 * NoiseFit.BLOCKS_FOR_SHAPE;

  private WorkPlan() {}

  /** PIDs in a batch, judged from the first few: one if no noise has to be fitted. */
  static int batchLength(ReductionTask task) {
    if (!task.fitsNoise()) {
      return 1;
    }
    int[] pids = task.source().pids();
    int longest = 1;
    boolean allGiven = true;
    try (ScanReader reader = task.source().open()) {
      for (int pid : Arrays.copyOf(pids, Math.min(PROBED_PIDS, pids.length))) {
        try {
          Scan scan = reader.read(pid);
          longest = Math.max(longest, scan.sampleCount());
          for (int detector : task.detectors()) {
            allGiven &= task.usableNoise(scan, detector, pid).isPresent();
          }
        } catch (BadInputException e) {
          // The reduction itself reports it, unless the PID is excluded.
          allGiven = false;
        }
      }
    }
    int wanted = POOL_BLOCKS / BlockGrid.of(task.source().sampleRateHz()).blocks(longest);
    return allGiven ? 1 : Math.max(MIN_POOL_PIDS, Math.min(wanted, MAX_POOL_PIDS));
  }

  /** The batches that lack a PID; {@code cached} is indexed like {@code pids}. */
  static List<int[]> missingBatches(int[] pids, int batchLength, BitSet cached) {
    long count = Math.max(1, pids.length / batchLength);
    List<int[]> batches = new ArrayList<>();
    for (long batch = 0; batch < count; batch++) {
      int first = (int) (batch * pids.length / count);
      int end = (int) ((batch + 1) * pids.length / count);
      if (cached.get(first, end).cardinality() < end - first) {
        batches.add(Arrays.copyOfRange(pids, first, end));
      }
    }
    return batches;
  }

  /** A rank's contiguous share, of about equal cost, so that it opens few files. */
  static List<int[]> slice(List<int[]> batches, IntToDoubleFunction pidCost, int rank, int ranks) {
    double[] costs =
        batches.stream()
            .mapToDouble(batch -> Arrays.stream(batch).mapToDouble(pidCost).sum())
            .toArray();
    double total = Arrays.stream(costs).sum();
    if (!(total > 0 && Double.isFinite(total))) {
      Arrays.fill(costs, 1);
      total = costs.length;
    }
    List<int[]> mine = new ArrayList<>();
    double before = 0;
    for (int i = 0; i < costs.length; i++) {
      int owner = (int) ((before + costs[i] / 2) / total * ranks);
      if (Math.max(0, Math.min(owner, ranks - 1)) == rank) {
        mine.add(batches.get(i));
      }
      before += costs[i];
    }
    return mine;
  }
}
