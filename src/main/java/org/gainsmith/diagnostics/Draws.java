package org.gainsmith.diagnostics;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.special.Erf;

/** Rearrangements of one quantity's draws, held as [chain][draw]. */
public final class Draws {
  private Draws() {}

  /**
   * The largest block of equally long chains: all of them if they are level, while a chain that has
   * only begun does not cut the others short. Each keeps its latest draws.
   */
  public static double[][] levelled(double[][] chains) {
    double[][] sorted = chains.clone();
    Arrays.sort(sorted, Comparator.comparingInt(chain -> -chain.length));
    int count = 1;
    for (int k = 2; k <= sorted.length; k++) {
      if ((long) k * sorted[k - 1].length >= (long) count * sorted[count - 1].length) {
        count = k;
      }
    }
    int length = sorted[count - 1].length;
    return Arrays.stream(sorted, 0, count)
        .map(chain -> Arrays.copyOfRange(chain, chain.length - length, chain.length))
        .toArray(double[][]::new);
  }

  /** Each chain's two halves, without the middle draw of an odd length. */
  static double[][] split(double[][] chains) {
    int n = chains[0].length;
    double[][] halves = new double[2 * chains.length][];
    for (int c = 0; c < chains.length; c++) {
      halves[2 * c] = Arrays.copyOf(chains[c], n / 2);
      halves[2 * c + 1] = Arrays.copyOfRange(chains[c], n - n / 2, n);
    }
    return halves;
  }

  /** Normal scores Φ⁻¹((r − 3/8)/(S + 1/4)) of the ranks r among all S draws; ties share a rank. */
  static double[][] normalScores(double[][] chains) {
    double[] sorted = sorted(chains);
    return map(
        chains,
        x -> {
          double rank = (count(sorted, y -> y < x) + 1.0 + count(sorted, y -> y <= x)) / 2;
          return Math.sqrt(2) * Erf.erfInv(2 * (rank - 0.375) / (sorted.length + 0.25) - 1);
        });
  }

  static double[][] map(double[][] chains, DoubleUnaryOperator function) {
    double[][] mapped = new double[chains.length][];
    for (int c = 0; c < chains.length; c++) {
      double[] chain = chains[c];
      mapped[c] = new double[chain.length];
      Arrays.setAll(mapped[c], i -> function.applyAsDouble(chain[i]));
    }
    return mapped;
  }

  /** All chains' draws in one ascending array. */
  public static double[] sorted(double[][] chains) {
    double[] all = Arrays.stream(chains).flatMapToDouble(Arrays::stream).toArray();
    Arrays.sort(all);
    return all;
  }

  /** The quantile of sorted values, interpolated linearly. */
  public static double quantile(double[] sorted, double probability) {
    double position = probability * (sorted.length - 1);
    int below = (int) position;
    int above = Math.min(below + 1, sorted.length - 1);
    return sorted[below] + (position - below) * (sorted[above] - sorted[below]);
  }

  /** How many of the sorted values pass a test that, once failed, stays failed. */
  private static int count(double[] sorted, DoublePredicate test) {
    int low = 0;
    int high = sorted.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (test.test(sorted[middle])) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
