package org.gainsmith.numerics;

import java.util.Arrays;

/** Undoes {@link Vectors#concatenate} for rows of equal length. */
public final class Rows {
  private Rows() {}

  public static double[][] of(double[] flat, int count) {
    int width = flat.length / count;
    double[][] rows = new double[count][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(flat, i * width, (i + 1) * width));
    return rows;
  }
}
