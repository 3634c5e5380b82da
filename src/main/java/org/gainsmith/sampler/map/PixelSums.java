package org.gainsmith.sampler.map;

/**
 * What segments say about each pixel under white noise: the right-hand side Σ f·p and the precision
 * Σ w·ppᵀ, with p = (1, c, s).
 */
public record PixelSums(double[] values) {
  public static final int WIDTH = 9;

  // A pixel holds the right-hand side on I, Q and U, and then the sums of w times 1, c, s, cc, cs
  // and ss.
  private static final int WEIGHT = 3;

  /** A pixel's weight, and the weighted mean and covariance of its (c, s). */
  public record Angles(double weight, double c, double s, double cc, double cs, double ss) {
    double varianceAlong(double x, double y) {
      return x * x * cc + 2 * x * y * cs + y * y * ss;
    }
  }

  static void add(
      double[] values, int pixel, double rightHandSide, double weight, double c, double s) {
    int at = WIDTH * pixel;
    values[at] += rightHandSide;
    values[at + 1] += rightHandSide * c;
    values[at + 2] += rightHandSide * s;
    values[at + WEIGHT] += weight;
    values[at + WEIGHT + 1] += weight * c;
    values[at + WEIGHT + 2] += weight * s;
    values[at + WEIGHT + 3] += weight * c * c;
    values[at + WEIGHT + 4] += weight * c * s;
    values[at + WEIGHT + 5] += weight * s * s;
  }

  public int pixels() {
    return values.length / WIDTH;
  }

  public double[] rightHandSide() {
    double[] rightHandSide = new double[3 * pixels()];
    for (int pixel = 0; pixel < pixels(); pixel++) {
      System.arraycopy(values, WIDTH * pixel, rightHandSide, 3 * pixel, 3);
    }
    return rightHandSide;
  }

  public Angles angles(int pixel) {
    int at = WIDTH * pixel + WEIGHT;
    double weight = values[at];
    double c = values[at + 1] / weight;
    double s = values[at + 2] / weight;
    return new Angles(
        weight,
        c,
        s,
        values[at + 3] / weight - c * c,
        values[at + 4] / weight - c * s,
        values[at + 5] / weight - s * s);
  }

  /** The precision times a map. */
  public double[] times(double[] map) {
    double[] product = new double[map.length];
    double[] v = values;
    for (int p = 0, at = WEIGHT; p < map.length; p += 3, at += WIDTH) {
      product[p] = v[at] * map[p] + v[at + 1] * map[p + 1] + v[at + 2] * map[p + 2];
      product[p + 1] = v[at + 1] * map[p] + v[at + 3] * map[p + 1] + v[at + 4] * map[p + 2];
      product[p + 2] = v[at + 2] * map[p] + v[at + 4] * map[p + 1] + v[at + 5] * map[p + 2];
    }
    return product;
  }

  /** The sums of data that also hold this map's signal. */
  public PixelSums plusSignalOf(double[] map) {
    double[] signal = times(map);
    double[] sums = values.clone();
    for (int i = 0; i < signal.length; i++) {
      sums[WIDTH * (i / 3) + i % 3] += signal[i];
    }
    return new PixelSums(sums);
  }

  /** What is left for Q and U once each pixel's I is free: the angles count from their mean. */
  public PixelSums withoutIntensity() {
    double[] left = new double[values.length];
    for (int pixel = 0, at = 0; pixel < pixels(); pixel++, at += WIDTH) {
      Angles a = angles(pixel);
      if (a.weight > 0) {
        left[at + 1] = values[at + 1] - a.c * values[at];
        left[at + 2] = values[at + 2] - a.s * values[at];
        left[at + WEIGHT] = a.weight;
        left[at + WEIGHT + 3] = a.weight * a.cc;
        left[at + WEIGHT + 4] = a.weight * a.cs;
        left[at + WEIGHT + 5] = a.weight * a.ss;
      }
    }
    return new PixelSums(left);
  }
}
