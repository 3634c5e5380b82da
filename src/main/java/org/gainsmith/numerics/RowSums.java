package org.gainsmith.numerics;

import java.util.Arrays;

/**
 * The sums of a short Fourier transform, of p rows of numbers at once. They are taken as they
 * stand, which the compiler vectorises along the rows. Rows j and p − j share a cosine and have
 * opposite sines, so only their sum and difference enter, and j and k go up to p/2.
 */
final class RowSums {
  /** cos and sin of 2πjk/p. */
  private final double[][] cosines;

  private final double[][] sines;

  RowSums(int rows) {
    int half = rows / 2 + 1;
    cosines = new double[half][half];
    sines = new double[half][half];
    for (int k = 0; k < half; k++) {
      for (int j = 0; j < half; j++) {
        int turn = j * k % rows;
        cosines[k][j] = Math.cos(2 * Math.PI * turn / rows);
        sines[k][j] = 2 * turn == rows ? 0 : Math.sin(2 * Math.PI * turn / rows);
      }
    }
  }

  /** The number of rows that enter, and of sums. */
  int half() {
    return cosines.length;
  }

  /** Sets {@code out} to Σ_j cos(2πjk/p)·even_j. */
  void cosineSum(int k, double[][] even, double[] out) {
    Arrays.fill(out, 0);
    Vectors.addCombination(out, cosines[k], even);
  }

  /** Sets {@code out} to Σ_j sin(2πjk/p)·odd_j. */
  void sineSum(int k, double[][] odd, double[] out) {
    Arrays.fill(out, 0);
    Vectors.addCombination(out, sines[k], odd);
  }

  /** Replaces two rows by their sum and difference. */
  static void sumAndDifference(double[] first, double[] second) {
    for (int i = 0; i < first.length; i++) {
      double one = first[i];
      double other = second[i];
      first[i] = one + other;
      second[i] = one - other;
    }
  }
}
