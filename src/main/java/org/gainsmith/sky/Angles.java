package org.gainsmith.sky;

/** An arctangent for per-sample loops, where {@link Math#atan2}, a native call, would dominate. */
public final class Angles {
  private static final int STEPS = 128;
  private static final double[] ARCTANGENTS = new double[STEPS + 1];

  /** Points of a path are taken this many at a time, each relative to the middle one. */
  private static final int RUN = 64;

  /** Up to this tangent, six terms of the arctangent's series are exact to rounding error. */
  private static final double NEAR_TANGENT = 1.0 / 16;

  static {
    for (int k = 0; k <= STEPS; k++) {
      ARCTANGENTS[k] = StrictMath.atan((double) k / STEPS);
    }
  }

  private Angles() {}

  /**
   * The {@link #longitude} of each of the first {@code count} points. It is several times as fast
   * where they lie close together, as along a scan.
   */
  public static void longitudes(double[] x, double[] y, int count, double[] out) {
    for (int from = 0; from < count; from += RUN) {
      int to = Math.min(count, from + RUN);
      double x0 = x[(from + to) / 2];
      double y0 = y[(from + to) / 2];
      double middle = longitude(x0, y0);
      for (int k = from; k < to; k++) {
        double along = x0 * x[k] + y0 * y[k];
        double t = (x0 * y[k] - y0 * x[k]) / along;
        double s = t * t;
        double angle =
            middle
                + t
                    * (1
                        - s
                            * (1.0 / 3
                                - s * (0.2 - s * (1.0 / 7 - s * (1.0 / 9 - s * (1.0 / 11))))));
        boolean near = along > 0 && Math.abs(t) < NEAR_TANGENT && angle >= 0 && angle < 2 * Math.PI;
        out[k] = near ? angle : longitude(x[k], y[k]);
      }
    }
  }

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
