package org.gainsmith.numerics;

import java.util.Optional;

/**
 * The factor L of a small symmetric positive definite matrix M = LLᵀ. It is plain Java so that
 * every rank gets the same bits whatever its processor, and its test of definiteness does not
 * depend on the units of the rows.
 */
public final class Cholesky {
  /** A pivot below this share of its diagonal element is rounding error. */
  private static final double RELATIVE_PIVOT = 1e-14;

  private final double[][] lower;

  private Cholesky(double[][] lower) {
    this.lower = lower;
  }

  /** Factors the lower triangle of {@code matrix}; empty if it is not positive definite. */
  public static Optional<Cholesky> of(double[][] matrix) {
    double[][] lower = new double[matrix.length][];
    for (int i = 0; i < matrix.length; i++) {
      double[] row = new double[i + 1];
      lower[i] = row;
      for (int j = 0; j <= i; j++) {
        double rest = matrix[i][j];
        for (int k = 0; k < j; k++) {
          rest -= row[k] * lower[j][k];
        }
        if (j < i) {
          row[j] = rest / lower[j][j];
        } else if (rest > RELATIVE_PIVOT * Math.abs(matrix[i][i])) {
          row[j] = Math.sqrt(rest);
        } else {
          return Optional.empty();
        }
      }
    }
    return Optional.of(new Cholesky(lower));
  }

  public int size() {
    return lower.length;
  }

  /** Returns M⁻¹b. */
  public double[] solve(double[] b) {
    return solveUpper(solveLower(b));
  }

  /** Returns L⁻¹b. */
  public double[] solveLower(double[] b) {
    double[] x = b.clone();
    for (int i = 0; i < lower.length; i++) {
      for (int k = 0; k < i; k++) {
        x[i] -= lower[i][k] * x[k];
      }
      x[i] /= lower[i][i];
    }
    return x;
  }

  /** Returns L⁻ᵀb, which has covariance M⁻¹ if b is standard normal. */
  public double[] solveUpper(double[] b) {
    double[] x = b.clone();
    for (int i = lower.length - 1; i >= 0; i--) {
      x[i] /= lower[i][i];
      for (int k = 0; k < i; k++) {
        x[k] -= lower[i][k] * x[i];
      }
    }
    return x;
  }

  /** Returns xᵀMx. */
  public double quadraticForm(double[] x) {
    double total = 0;
    for (int k = 0; k < lower.length; k++) {
      double element = 0;
      for (int i = k; i < lower.length; i++) {
        element += lower[i][k] * x[i];
      }
      total += element * element;
    }
    return total;
  }

  /** Returns ln det M. */
  public double logDeterminant() {
    double total = 0;
    for (int i = 0; i < lower.length; i++) {
      total += 2 * Math.log(lower[i][i]);
    }
    return total;
  }
}
