package org.gainsmith.numerics;

import java.util.Arrays;
import java.util.Optional;
import org.jblas.NativeBlas;

/**
 * The factor L of a symmetric positive definite matrix M = LLᵀ of thousands of rows. LAPACK finds
 * it, so its last bits depend on the processor: factor on one rank only. The solves are plain Java,
 * because JBLAS would copy the matrix for each, and take several vectors so that L is read once.
 */
public final class LargeCholesky {
  /** Rows that are worked on together, so that each row of L is used from the cache. */
  private static final int TILE = 16;

  /** The solves take this many rows at a time, and so pass over a vector that much less often. */
  private static final int GROUP = 4;

  private final double[][] lower;

  private LargeCholesky(double[][] lower) {
    this.lower = lower;
  }

  /**
   * Factors a matrix in place.
   *
   * @param lower row i holds the i + 1 elements up to the diagonal
   * @return empty if it is not positive definite
   */
  public static Optional<LargeCholesky> of(double[][] lower) {
    return of(lower, Blas.isNative());
  }

  static Optional<LargeCholesky> of(double[][] lower, boolean withLapack) {
    boolean definite = withLapack ? factorWithLapack(lower) : factorWithLoops(lower);
    return definite ? Optional.of(new LargeCholesky(lower)) : Optional.empty();
  }

  private static boolean factorWithLapack(double[][] lower) {
    int size = lower.length;
    // Rows of the lower triangle are, to Fortran, the columns of the upper one.
    double[] square = new double[Math.multiplyExact(size, size)];
    for (int i = 0; i < size; i++) {
      System.arraycopy(lower[i], 0, square, i * size, i + 1);
    }
    int failure;
    synchronized (Blas.LOCK) {
      failure = size == 0 ? 0 : NativeBlas.dpotrf('U', size, square, 0, size);
    }
    for (int i = 0; i < size; i++) {
      System.arraycopy(square, i * size, lower[i], 0, i + 1);
    }
    return failure == 0;
  }

  private static boolean factorWithLoops(double[][] lower) {
    for (int first = 0; first < lower.length; first += TILE) {
      int end = Math.min(lower.length, first + TILE);
      for (int j = 0; j < end; j++) {
        for (int i = Math.max(first, j); i < end; i++) {
          double rest = lower[i][j] - Vectors.dot(lower[i], lower[j], 0, j);
          if (i == j && !(rest > 0)) {
            return false;
          }
          lower[i][j] = i == j ? Math.sqrt(rest) : rest / lower[j][j];
        }
      }
    }
    return true;
  }

  public int size() {
    return lower.length;
  }

  /** L_ii², the precision of unknown i when those before it are free and those after it fixed. */
  public double pivot(int i) {
    return lower[i][i] * lower[i][i];
  }

  /** Replaces each vector x by L⁻¹x. */
  public void solveLower(double[]... vectors) {
    for (int first = 0, end; first < lower.length; first = end) {
      end = first + (first < lower.length % GROUP ? lower.length % GROUP : GROUP);
      for (double[] x : vectors) {
        if (first > 0) {
          subtractFourDots(first, x);
        }
        for (int i = first; i < end; i++) {
          x[i] = (x[i] - Vectors.dot(lower[i], x, first, i)) / lower[i][i];
        }
      }
    }
  }

  /**
   * From each of the four elements from {@code first} on, takes its row times the x before them.
   */
  private void subtractFourDots(int first, double[] x) {
    double[] p = lower[first];
    double[] q = lower[first + 1];
    double[] r = lower[first + 2];
    double[] s = lower[first + 3];
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    for (int k = 0; k < first; k++) {
      a += p[k] * x[k];
      b += q[k] * x[k];
      c += r[k] * x[k];
      d += s[k] * x[k];
    }
    x[first] -= a;
    x[first + 1] -= b;
    x[first + 2] -= c;
    x[first + 3] -= d;
  }

  /** Replaces each vector x by L⁻ᵀx. */
  public void solveUpper(double[]... vectors) {
    for (int end = lower.length; end > 0; end -= GROUP) {
      int first = Math.max(0, end - GROUP);
      for (double[] x : vectors) {
        for (int i = end - 1; i >= first; i--) {
          x[i] /= lower[i][i];
          for (int k = first; k < i; k++) {
            x[k] -= x[i] * lower[i][k];
          }
        }
        if (first > 0) {
          double[] factors = {-x[first], -x[first + 1], -x[first + 2], -x[first + 3]};
          Vectors.addFour(x, first, factors, 0, lower, first);
        }
      }
    }
  }

  /** Replaces each vector x by Lx. */
  public void timesLower(double[]... vectors) {
    for (int i = lower.length - 1; i >= 0; i--) {
      for (double[] x : vectors) {
        x[i] = Vectors.dot(lower[i], x, 0, i + 1);
      }
    }
  }

  /** Replaces each vector x by Lᵀx. */
  public void timesUpper(double[]... vectors) {
    for (int i = 0; i < lower.length; i++) {
      for (double[] x : vectors) {
        addScaled(x, x[i], lower[i], i);
        x[i] *= lower[i][i];
      }
    }
  }

  private static void addScaled(double[] y, double a, double[] x, int length) {
    for (int k = 0; k < length; k++) {
      y[k] += a * x[k];
    }
  }

  /**
   * The rows and columns of M⁻¹ from {@code first} on, as a lower triangle. That block is
   * (L₂₂L₂₂ᵀ)⁻¹, with L₂₂ the same block of L.
   */
  public double[][] inverseFrom(int first) {
    int size = lower.length - first;
    double[][] inverse = new double[size][];
    for (int from = 0; from < size; from += TILE) {
      int to = Math.min(size, from + TILE);
      for (int i = from; i < to; i++) {
        inverse[i] = new double[to];
        inverse[i][i] = 1;
      }
      addRows(inverse, from, to, inverse, 0, from, (i, k) -> -lower[first + i][first + k]);
      for (int i = from; i < to; i++) {
        for (int k = from; k < i; k++) {
          Vectors.addScaled(inverse[i], -lower[first + i][first + k], inverse[k]);
        }
        inverse[i] = Vectors.scaled(1 / lower[first + i][first + i], inverse[i]);
      }
    }
    double[][] product = new double[size][];
    for (int from = 0; from < size; from += TILE) {
      int to = Math.min(size, from + TILE);
      for (int i = from; i < to; i++) {
        product[i] = new double[to];
      }
      addRows(product, from, to, inverse, from, size, (i, k) -> inverse[k][i]);
      for (int i = from; i < to; i++) {
        product[i] = Arrays.copyOf(product[i], i + 1);
      }
    }
    return product;
  }

  @FunctionalInterface
  private interface Factors {
    double of(int target, int source);
  }

  /** Adds multiples of source rows to target rows. The rows of one tile have one length. */
  private static void addRows(
      double[][] targets, int from, int to, double[][] sources, int begin, int end, Factors f) {
    int k = begin;
    for (; k + 4 <= end; k += 4) {
      for (int i = from; i < to; i++) {
        double[] factors = {f.of(i, k), f.of(i, k + 1), f.of(i, k + 2), f.of(i, k + 3)};
        Vectors.addFour(targets[i], targets[i].length, factors, 0, sources, k);
      }
    }
    for (; k < end; k++) {
      for (int i = from; i < to; i++) {
        addScaled(targets[i], f.of(i, k), sources[k], targets[i].length);
      }
    }
  }
}
