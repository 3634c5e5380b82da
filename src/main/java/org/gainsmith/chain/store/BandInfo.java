package org.gainsmith.chain.store;

import java.util.List;

/**
 * A band as its chain knows it. Per-PID arrays span the grid of PID numbers from first to last.
 *
 * @param pids the listed PIDs, ascending
 */
public record BandInfo(String name, List<String> detectors, int[] pids) {
  public int firstPid() {
    return pids[0];
  }

  public int gridLength() {
    return pids[pids.length - 1] - pids[0] + 1;
  }
}
