package org.gainsmith.checks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gainsmith.numerics.Vectors;

/**
 * For each PID of a grid a small vector u and its covariance F. If the model is right the u are
 * independent and normal with mean zero, so the sums U and ΣF over a window of PIDs give a χ² of
 * Uᵀ(ΣF)⁻¹U. An error that lasts through the window adds up in U, and the noise does not.
 */
final class Scores {
  private static final int FEWEST_WINDOWS = 6;
  private static final int WINDOWS_FACTOR = 3;

  /**
   * Directions that a window measures less well than this share of its best would add only noise.
   */
  private static final double LEAST_INFORMATION = 0.2;

  private final int size;
  private final int stride;
  private final int length;
  private final double[] values;

  Scores(int size, int length) {
    this.size = size;
    this.length = length;
    stride = size + size * size;
    values = new double[length * stride];
  }

  /** Takes the {@code size} elements from {@code first} on of a longer score and its covariance. */
  void put(int position, double[] score, double[][] covariance, int first) {
    System.arraycopy(score, first, values, position * stride, size);
    for (int k = 0; k < size; k++) {
      System.arraycopy(
          covariance[first + k], first, values, position * stride + (k + 1) * size, size);
    }
  }

  void add(Scores other) {
    Vectors.addScaled(values, 1, other.values);
  }

  /** χ² for windows of several lengths, from single PIDs to a sixth of the grid. */
  List<WindowChiSquare> byWindowLength() {
    List<WindowChiSquare> all = new ArrayList<>();
    for (int windows = FEWEST_WINDOWS; 2 * windows <= length; windows *= WINDOWS_FACTOR) {
      all.add(0, over(windows));
    }
    all.add(0, over(length));
    return all;
  }

  private WindowChiSquare over(int windows) {
    double chiSquare = 0;
    int freedom = 0;
    int used = 0;
    double[] sum = new double[stride];
    for (int window = 0, position = 0; window < windows; window++) {
      Arrays.fill(sum, 0);
      for (long end = (window + 1L) * length / windows; position < end; position++) {
        for (int e = 0; e < stride; e++) {
          sum[e] += values[position * stride + e];
        }
      }
      double best = variance(sum, largest(sum));
      used += best > 0 ? 1 : 0;
      for (int k = largest(sum);
          best > 0 && variance(sum, k) > LEAST_INFORMATION * best;
          k = largest(sum)) {
        chiSquare += sum[k] * sum[k] / variance(sum, k);
        freedom++;
        conditionOn(sum, k);
      }
    }
    return new WindowChiSquare((double) length / windows, used, chiSquare, freedom);
  }

  private double variance(double[] sum, int k) {
    return sum[(k + 1) * size + k];
  }

  private int largest(double[] sum) {
    int best = 0;
    for (int k = 1; k < size; k++) {
      best = variance(sum, k) > variance(sum, best) ? k : best;
    }
    return best;
  }

  /** One step of a pivoted Cholesky factorisation: leaves what is independent of element k. */
  private void conditionOn(double[] sum, int k) {
    int pivotRow = (k + 1) * size;
    for (int i = 0; i < size; i++) {
      if (i != k) {
        double share = sum[pivotRow + i] / variance(sum, k);
        sum[i] -= share * sum[k];
        for (int j = 0; j < size; j++) {
          sum[(i + 1) * size + j] -= share * sum[pivotRow + j];
        }
      }
    }
    Arrays.fill(sum, pivotRow, pivotRow + size, 0);
  }
}
