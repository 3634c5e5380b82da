package org.gainsmith.sky;

/** An arctangent for per-sample loops, where {@link Math#atan2}, a native call, would dominate. */
public final class Angles {
  private static final int STEPS = 128;
  private static final double[] ARCTANGENTS = new double[STEPS + 1];

  static {
    for (int k = 0; k <= STEPS; k++) {
      ARCTANGENTS[k] = StrictMath.atan((double) k / STEPS);
    }
  }

  private Angles() {}

  /** The angle of (x, y) from the x axis, from 0 to 2π, to rounding error; 0 at the origin. */
  public static double longitude(double x, double y) {
    double absX = Math.abs(x);
    double absY = Math.abs(y);
    boolean steep = absY > absX;
    double small = steep ? absX : absY;
    double large = steep ? absY : absX;
    if (large == 0) {
      return 0;
    }
    // atan r = atan r0 + atan[(r − r0)/(1 + r·r0)], and the last is small enough for three terms.
    int k = (int) (small / large * STEPS + 0.5);
    double nearest = (double) k / STEPS;
    double rest = (small - nearest * large) / (large + nearest * small);
    double square = rest * rest;
    double angle = ARCTANGENTS[k] + rest * (1 - square * (1.0 / 3 - square * 0.2));
    angle = steep ? Math.PI / 2 - angle : angle;
    angle = x < 0 ? Math.PI - angle : angle;
    return y < 0 ? 2 * Math.PI - angle : angle;
  }
}
