package org.gainsmith.sampler.refine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.Communicator;

/**
 * Counts the PIDs that meet each pixel, on several grids, to choose the fine map's. A pixel that
 * only one PID meets takes up that PID's error in gain, and then seems to confirm it.
 */
public final class Visits {
  /** The finest grid that is tried. What a beam leaves below it averages out along a scan. */
  public static final int MAX_NSIDE = 256;

  /** The pixels that are seen must be met by this many PIDs on average. */
  private static final double MIN_MEAN_VISITS = 2;

  private record Level(int nside, int[] parents, long[] lastVisitor, double[] counts) {}

  /** From the finest down. */
  private final List<Level> levels = new ArrayList<>();

  private final int sampledNside;

  public Visits(int finestNside, int sampledNside) {
    this.sampledNside = sampledNside;
    for (int nside = finestNside; nside > sampledNside; nside /= 2) {
      long[] visitors = new long[12 * nside * nside];
      Arrays.fill(visitors, -1);
      levels.add(
          new Level(
              nside, Grids.parents(finestNside, nside), visitors, new double[visitors.length]));
    }
  }

  /**
   * Counts a scan's pixels on the finest grid.
   *
   * @param visitor is the same for scans that count as one; those must be added in a row
   */
  public void add(long visitor, int[] pixels) {
    for (Level level : levels) {
      for (int pixel : pixels) {
        int parent = level.parents[pixel];
        level.counts[parent] += level.lastVisitor[parent] == visitor ? 0 : 1;
        level.lastVisitor[parent] = visitor;
      }
    }
  }

  /**
   * The finest nside that the visits of all ranks support; the sampled map's if none does.
   *
   * @param visitorsPerPid how many different visitors stood for each PID
   */
  public int supportedNside(int visitorsPerPid, Communicator ranks) {
    for (Level level : levels) {
      ranks.sum(level.counts);
      long seen = Arrays.stream(level.counts).filter(count -> count > 0).count();
      if (Vectors.sum(level.counts) >= MIN_MEAN_VISITS * visitorsPerPid * seen) {
        return level.nside;
      }
    }
    return sampledNside;
  }
}
