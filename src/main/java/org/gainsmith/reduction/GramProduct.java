package org.gainsmith.reduction;

import java.io.File;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.Objects;
import org.gainsmith.noise.NoiseFilter;
import org.jblas.NativeBlas;
import org.jblas.util.LibraryLoader;
import org.jblas.util.Logger;

/**
 * Computes YᵀN⁻¹Y: whitens each column of Y and multiplies with BLAS, or with a plain loop where
 * the native library does not load. One object serves one thread.
 */
public final class GramProduct {
  private static final boolean BLAS_LOADS = blasLoads();

  private final boolean useBlas;
  private double[] whitened = new double[0];
  private double[] square = new double[0];

  public GramProduct() {
    this(BLAS_LOADS);
  }

  GramProduct(boolean useBlas) {
    this.useBlas = useBlas;
  }

  /** Whether the products are made by the native library. */
  public static boolean usesBlas() {
    return BLAS_LOADS;
  }

  private static boolean blasLoads() {
    Logger.getLogger().setLevel(Logger.ERROR);
    try {
      return NativeBlas.ddot(1, new double[] {2}, 0, 1, new double[] {3}, 0, 1) == 6;
    } catch (LinkageError | RuntimeException e) {
      return false;
    } finally {
      deleteUnpackedLibraries();
    }
  }

  /** JBLAS deletes its 29 MB only at a clean exit, so each killed rank would leave them behind. */
  private static void deleteUnpackedLibraries() {
    try {
      Field folder = LibraryLoader.class.getDeclaredField("tempDir");
      folder.setAccessible(true);
      Arrays.stream(Objects.requireNonNull(((File) folder.get(null)).listFiles()))
          .forEach(File::delete);
    } catch (ReflectiveOperationException | LinkageError | RuntimeException e) {
      // They are then left to JBLAS.
    }
  }

  /**
   * Writes the lower triangle, laid out by {@link DetectorGrams#index}, from {@code at} on.
   *
   * @param columns series of block averages
   */
  @SuppressWarnings("LockOnNonEnclosingClassLiteral") // Any user of JBLAS must share the lock.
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
    for (int k = 0; k < width; k++) {
      filter.whiten(columns[k], whitened, k * rows);
    }
    if (useBlas) {
      // The OpenBLAS within JBLAS hands out its scratch memory without a lock.
      synchronized (GramProduct.class) {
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
