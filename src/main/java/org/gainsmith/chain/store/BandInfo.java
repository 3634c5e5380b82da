package org.gainsmith.chain.store;

import java.util.List;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.tod.PidGrid;

/**
 * A band as its chain knows it. Per-PID arrays span the grid of PID numbers from first to last.
 *
 * @param pids the listed PIDs, ascending
 */
public record BandInfo(String name, List<String> detectors, int[] pids) {
  /** The description of a reduced band, without its data. */
  public static BandInfo of(ReducedBand band) {
    return new BandInfo(band.name(), band.detectors(), band.pids());
  }

  public PidGrid grid() {
    return PidGrid.spanning(pids);
  }

  public int firstPid() {
    return grid().firstPid();
  }

  public int gridLength() {
    return grid().length();
  }
}
