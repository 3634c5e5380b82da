package org.gainsmith.chain.compare;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * One detector's gains over its accepted PIDs, in data units per K_CMB.
 *
 * @param band empty if the source names none
 * @param detector empty if the source names none
 * @param pids ascending
 * @param sigma NaN where the source gives none
 */
public record Curve(String band, String detector, int[] pids, double[] gain, double[] sigma) {
  /** Keeps the PIDs whose gain is finite, and sorts them. */
  static Curve ofFinite(String band, String detector, int[] pids, double[] gain, double[] sigma) {
    int[] order =
        IntStream.range(0, pids.length)
            .filter(i -> Double.isFinite(gain[i]))
            .boxed()
            .sorted(Comparator.comparingInt(i -> pids[i]))
            .mapToInt(i -> i)
            .toArray();
    return new Curve(
        band,
        detector,
        Arrays.stream(order).map(i -> pids[i]).toArray(),
        Arrays.stream(order).mapToDouble(i -> gain[i]).toArray(),
        Arrays.stream(order).mapToDouble(i -> sigma[i]).toArray());
  }

  /** The position of a PID, negative if the curve does not have it. */
  public int indexOf(int pid) {
    return Arrays.binarySearch(pids, pid);
  }

  /** The gain at a PID, NaN if the curve does not have it. */
  public double gainAt(int pid) {
    int index = indexOf(pid);
    return index < 0 ? Double.NaN : gain[index];
  }
}
