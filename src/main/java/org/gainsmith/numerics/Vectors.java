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
    double even = 0;
    double odd = x.length % 2 == 1 ? x[x.length - 1] : 0;
    for (int i = 0; i < x.length - 1; i += 2) {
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
