package org.gainsmith.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.IntFunction;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;

/** A Gaussian worked out by dense algebra, against which samplers are tested. */
public record DenseGaussian(double[] mean, RealMatrix covariance) {
  /** The chance that one statistic of a right sampler lies this many σ out is 4e-8. */
  private static final double SIGMAS = 5.5;

  /** The Gaussian ∝ exp(bᵀx − ½xᵀMx). */
  public static DenseGaussian of(RealMatrix precision, double[] b) {
    RealMatrix covariance = factor(precision).getSolver().getInverse();
    return new DenseGaussian(covariance.operate(b), covariance);
  }

  public static CholeskyDecomposition factor(RealMatrix matrix) {
    return new CholeskyDecomposition(matrix.add(matrix.transpose()).scalarMultiply(0.5), 1e-9, 0);
  }

  /** The distribution of Bx. */
  public DenseGaussian mapped(RealMatrix b) {
    return new DenseGaussian(b.operate(mean), b.multiply(covariance).multiply(b.transpose()));
  }

  /** The inverse of the drifts' prior covariance, built from the definition of the DCT-II. */
  public static RealMatrix priorPrecision(int n, double sigma, double alpha) {
    RealMatrix root = MatrixUtils.createRealMatrix(n, n);
    for (int k = 1; k < n; k++) {
      double scale = Math.sqrt(2.0 / n * Math.pow(k / (2.0 * n), -alpha)) / sigma;
      for (int j = 0; j < n; j++) {
        root.setEntry(k, j, scale * Math.cos(Math.PI * k * (j + 0.5) / n));
      }
    }
    return root.transpose().multiply(root);
  }

  /** A basis, as columns, of the vectors whose marked elements sum to zero. */
  public static RealMatrix zeroSumBasis(boolean[] marked) {
    int pivot = 0;
    while (!marked[pivot]) {
      pivot++;
    }
    RealMatrix basis = MatrixUtils.createRealMatrix(marked.length, marked.length - 1);
    for (int column = 0; column < marked.length - 1; column++) {
      int j = column < pivot ? column : column + 1;
      basis.setEntry(j, column, 1);
      basis.setEntry(pivot, column, marked[j] ? -1 : 0);
    }
    return basis;
  }

  public double sigma(int i) {
    return Math.sqrt(covariance.getEntry(i, i));
  }

  /**
   * Whitens independent draws and checks every element of their mean and covariance. In d
   * dimensions the false-alarm rate is 2e-8·d(d + 3), which is 4e-5 for d = 40.
   */
  public void assertDrawnBy(int draws, IntFunction<double[]> sampler) {
    int d = mean.length;
    RealMatrix whiten = MatrixUtils.inverse(factor(covariance).getL(), 0);
    double[] first = new double[d];
    double[][] second = new double[d][d];
    for (int draw = 0; draw < draws; draw++) {
      double[] x = sampler.apply(draw).clone();
      for (int i = 0; i < d; i++) {
        x[i] -= mean[i];
      }
      double[] z = whiten.operate(x);
      for (int i = 0; i < d; i++) {
        first[i] += z[i];
        for (int j = 0; j <= i; j++) {
          second[i][j] += i == j ? (z[i] * z[i] - 1) / Math.sqrt(2) : z[i] * z[j];
        }
      }
    }
    double limit = SIGMAS * Math.sqrt(draws);
    for (int i = 0; i < d; i++) {
      assertThat(Math.abs(first[i])).as("mean %d", i).isLessThan(limit);
      for (int j = 0; j <= i; j++) {
        assertThat(Math.abs(second[i][j])).as("covariance %d, %d", i, j).isLessThan(limit);
      }
    }
  }
}
