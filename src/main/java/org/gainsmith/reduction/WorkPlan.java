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
 * Cuts the listed PIDs into runs, and the runs into the ranks' slices. A run is both the unit of
 * work and the reach of a noise fit. It depends on the data alone, so results do not depend on the
 * ranks, the threads or where a reduction was stopped.
 */
final class WorkPlan {
  private static final int PROBED_PIDS = 5;
  private static final int MIN_POOL_PIDS = 8;
  private static final int MAX_POOL_PIDS = 256;

  /** Leaves room for the mask, and for PIDs that are rejected. */
  private static final int POOL_BLOCKS = 4 * NoiseFit.BLOCKS_FOR_SHAPE;

  private WorkPlan() {}

  /** PIDs in a run, judged from the first few: one if no noise has to be fitted. */
  static int runLength(ReductionTask task) {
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

  /** The runs that lack a PID; {@code cached} is indexed like {@code pids}. */
  static List<int[]> missingRuns(int[] pids, int runLength, BitSet cached) {
    long count = Math.max(1, pids.length / runLength);
    List<int[]> runs = new ArrayList<>();
    for (long run = 0; run < count; run++) {
      int first = (int) (run * pids.length / count);
      int end = (int) ((run + 1) * pids.length / count);
      if (cached.get(first, end).cardinality() < end - first) {
        runs.add(Arrays.copyOfRange(pids, first, end));
      }
    }
    return runs;
  }

  /** A rank's contiguous share, of about equal cost, so that it opens few files. */
  static List<int[]> slice(List<int[]> runs, IntToDoubleFunction pidCost, int rank, int ranks) {
    double[] costs =
        runs.stream().mapToDouble(run -> Arrays.stream(run).mapToDouble(pidCost).sum()).toArray();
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
        mine.add(runs.get(i));
      }
      before += costs[i];
    }
    return mine;
  }
}
