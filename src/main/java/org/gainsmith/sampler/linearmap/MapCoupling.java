package org.gainsmith.sampler.linearmap;

import java.util.List;

/** The sparse matrix C, with a column for each of one detector's PIDs on this rank. */
final class MapCoupling {
  private final int[] starts;

  /** The place of each entry's I in a map. */
  private final char[] places;

  private final float[] values;

  /** Takes the scans at the positions from ≤ j &lt; to, in order. */
  MapCoupling(List<ScanProducts> scans, int from, int to) {
    starts = new int[to - from + 1];
    scans.forEach(scan -> starts[scan.position() - from + 1] = scan.pixels().length);
    for (int j = 1; j < starts.length; j++) {
      starts[j] += starts[j - 1];
    }
    places = new char[starts[to - from]];
    values = new float[Math.multiplyExact(3, places.length)];
    for (ScanProducts scan : scans) {
      int start = starts[scan.position() - from];
      System.arraycopy(scan.coupling(), 0, values, 3 * start, scan.coupling().length);
      for (int i = 0; i < scan.pixels().length; i++) {
        places[start + i] = (char) (3 * scan.pixels()[i]);
      }
    }
  }

  /** Cᵀu: for each PID, how much of the map's signal looks like a change of its gain. */
  double[] transposeTimes(double[] map) {
    double[] products = new double[starts.length - 1];
    for (int j = 0; j < products.length; j++) {
      double i = 0;
      double q = 0;
      double u = 0;
      for (int e = starts[j], end = starts[j + 1]; e < end; e++) {
        int at = places[e];
        i += values[3 * e] * map[at];
        q += values[3 * e + 1] * map[at + 1];
        u += values[3 * e + 2] * map[at + 2];
      }
      products[j] = i + q + u;
    }
    return products;
  }

  /** Adds Cx to a map. */
  void addTimes(double[] x, double[] map) {
    for (int j = 0; j < x.length; j++) {
      double factor = x[j];
      for (int e = starts[j], end = starts[j + 1]; e < end; e++) {
        int at = places[e];
        map[at] += factor * values[3 * e];
        map[at + 1] += factor * values[3 * e + 1];
        map[at + 2] += factor * values[3 * e + 2];
      }
    }
  }
}
