package org.gainsmith.tod;

/**
 * Every PID number from a band's first to its last, listed or not. Gains are drawn and stored on
 * this grid, so that a gap in the list is a gap in time. A position counts from 0 at the first PID.
 */
public record PidGrid(int firstPid, int length) {
  /** The grid from the first to the last of these PIDs, which ascend. */
  public static PidGrid spanning(int[] pids) {
    return new PidGrid(pids[0], pids[pids.length - 1] - pids[0] + 1);
  }

  public int lastPid() {
    return firstPid + length - 1;
  }

  public boolean contains(int pid) {
    return pid >= firstPid && pid <= lastPid();
  }

  /** Where a PID stands in an array on this grid. */
  public int position(int pid) {
    return pid - firstPid;
  }

  /** The PID at a position. */
  public int pid(int position) {
    return firstPid + position;
  }
}
