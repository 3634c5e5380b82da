package org.gainsmith.reduction;

import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.numerics.Blas;
import org.jblas.NativeBlas;

/**
 * Computes YᵀN⁻¹Y: whitens each column of Y and multiplies with BLAS, or with a plain loop where
 * the native library does not load. One object serves one thread.
 */
public final class GramProduct {
  private final boolean useBlas;
  private double[] whitened = new double[0];
  private double[] square = new double[0];

  public GramProduct() {
    this(Blas.isNative());
  }

  GramProduct(boolean useBlas) {
    this.useBlas = useBlas;
  }

  /**
   * Writes the lower triangle, laid out by {@link DetectorGrams#index}, from {@code at} on.
   *
   * @param columns series of block averages
   */
  public void multiply(NoiseFilter filter, double[][] columns, double[] packed, int at) {
    int rows = filter.used();
    int width = columns.length;
    // Native calls copy whole arrays, so the buffer must not stay much larger than its content.
    if (whitened.length < rows * width || whitened.length > 2 * rows * width) {
      whitened = new double[(rows + rows / 8) * width];
    }
    if (square.length != width * width) {
      square = new double[width * width];
    }
    filter.whitenAll(columns, whitened);
    if (useBlas) {
      synchronized (Blas.LOCK) {
        NativeBlas.dgemm(
            'T', 'N', width, width, rows, 1, whitened, 0, rows, whitened, 0, rows, 0, square, 0,
            width);
      }
    }
    int next = at;
    for (int i = 0; i < width; i++) {
      for (int j = 0; j <= i; j++) {
        packed[next++] = useBlas ? square[i * width + j] : dot(i * rows, j * rows, rows);
      }
    }
  }

  private double dot(int first, int second, int length) {
    double total = 0;
    for (int t = 0; t < length; t++) {
      total += whitened[first + t] * whitened[second + t];
    }
    return total;
  }
}
