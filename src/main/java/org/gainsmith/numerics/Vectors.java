package org.gainsmith.numerics;

/** Arithmetic on long vectors, which BLAS through JNI would spend more time copying than using. */
public final class Vectors {
  private Vectors() {}

  public static double dot(double[] x, double[] y) {
    return dot(x, y, 0, x.length);
  }

  /** Σ x_i y_i over from ≤ i &lt; to, in four partial sums so that additions overlap. */
  public static double dot(double[] x, double[] y, int from, int to) {
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    int i = from;
    for (; i < to - 3; i += 4) {
      a += x[i] * y[i];
      b += x[i + 1] * y[i + 1];
      c += x[i + 2] * y[i + 2];
      d += x[i + 3] * y[i + 3];
    }
    for (; i < to; i++) {
      a += x[i] * y[i];
    }
    return (a + b) + (c + d);
  }

  public static double sum(double[] x) {
    return sum(x, x.length);
  }

  /** Of the first {@code length} elements. */
  public static double sum(double[] x, int length) {
    double even = 0;
    double odd = length % 2 == 1 ? x[length - 1] : 0;
    for (int i = 0; i < length - 1; i += 2) {
      even += x[i];
      odd += x[i + 1];
    }
    return even + odd;
  }

  /** y += a·x, over the length of x. */
  public static void addScaled(double[] y, double a, double[] x) {
    for (int i = 0; i < x.length; i++) {
      y[i] += a * x[i];
    }
  }

  /**
   * y += Σ a_k·rows_k, as far as both y and the rows go. Four rows at a time save most of the
   * passes over y.
   */
  public static void addCombination(double[] y, double[] a, double[][] rows) {
    int k = 0;
    for (; k + 4 <= rows.length; k += 4) {
      if (a[k] != 0 || a[k + 1] != 0 || a[k + 2] != 0 || a[k + 3] != 0) {
        addFour(y, y.length, a, k, rows, k);
      }
    }
    for (; k < rows.length; k++) {
      double factor = a[k];
      double[] row = rows[k];
      for (int i = 0, length = Math.min(y.length, row.length); i < length; i++) {
        y[i] += factor * row[i];
      }
    }
  }

  /**
   * Adds four rows from {@code first} on, times a from {@code at} on, to at most {@code end}
   * elements of y.
   */
  static void addFour(double[] y, int end, double[] a, int at, double[][] rows, int first) {
    double b = a[at];
    double c = a[at + 1];
    double d = a[at + 2];
    double e = a[at + 3];
    double[] p = rows[first];
    double[] q = rows[first + 1];
    double[] r = rows[first + 2];
    double[] s = rows[first + 3];
    for (int i = 0, length = Math.min(end, p.length); i < length; i++) {
      y[i] += (b * p[i] + c * q[i]) + (d * r[i] + e * s[i]);
    }
  }

  /** The dot product of x with each row. */
  public static double[] dots(double[][] rows, double[] x) {
    double[] products = new double[rows.length];
    for (int k = 0; k < rows.length; k++) {
      products[k] = dot(rows[k], x);
    }
    return products;
  }

  /** Returns y + a·x. */
  public static double[] plusScaled(double[] y, double a, double[] x) {
    double[] result = y.clone();
    addScaled(result, a, x);
    return result;
  }

  /** Returns a·x. */
  public static double[] scaled(double a, double[] x) {
    return plusScaled(new double[x.length], a, x);
  }

  public static double[] concatenate(double[]... parts) {
    int length = 0;
    for (double[] part : parts) {
      length += part.length;
    }
    double[] whole = new double[length];
    int at = 0;
    for (double[] part : parts) {
      System.arraycopy(part, 0, whole, at, part.length);
      at += part.length;
    }
    return whole;
  }
}
