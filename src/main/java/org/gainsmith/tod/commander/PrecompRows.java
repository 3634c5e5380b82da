package org.gainsmith.tod.commander;

/**
 * Which samples of each PID a {@code precomp_L2} file holds. Commander's {@code halfring_split}
 * decides that, and the file does not record it.
 */
public enum PrecompRows {
  /** From the first sample on, and more than half of them. */
  WHOLE,
  /** From the first sample on, however few. */
  FIRST_HALF,
  /** A row of m values holds the samples from m to 2m − 1. */
  SECOND_HALF;

  /** Whether rows of this length, which Commander cuts to suit the FFT, are of a half-ring run. */
  static boolean areHalves(int rowLength, int ntod) {
    return rowLength > 0 && 2L * rowLength <= ntod + 1 && rowLength < ntod;
  }
}
