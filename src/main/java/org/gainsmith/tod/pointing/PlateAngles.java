package org.gainsmith.tod.pointing;

import java.util.BitSet;

/**
 * The angle χ of a half-wave plate at each of a run of samples, held as cos 4χ and sin 4χ. It is
 * worked out once for all the detectors behind the plate, and never changes.
 */
public final class PlateAngles {
  /** Within half a step of 2π over this, three terms give a cosine or sine to rounding error. */
  private static final int STEPS = 1024;

  private static final double STEP_RADIANS = 2 * Math.PI / STEPS;

  /** The cosine and sine at each step. Math's are too slow to take at every sample. */
  private static final double[] TABLE = new double[2 * STEPS];

  static {
    for (int step = 0; step < STEPS; step++) {
      TABLE[2 * step] = StrictMath.cos(step * STEP_RADIANS);
      TABLE[2 * step + 1] = StrictMath.sin(step * STEP_RADIANS);
    }
  }

  /** cos 4χ and sin 4χ of each sample. */
  final double[] pairs;

  /** The samples whose angle the file does not give. */
  final BitSet unknown = new BitSet();

  private PlateAngles(int count) {
    pairs = new double[2 * count];
  }

  public static PlateAngles sampled(double[] radians) {
    PlateAngles plate = new PlateAngles(radians.length);
    for (int i = 0; i < radians.length; i++) {
      if (Double.isFinite(radians[i])) {
        double steps = radians[i] * (4 / STEP_RADIANS);
        double nearest = Math.rint(steps);
        int at = 2 * (int) ((long) nearest & (STEPS - 1));
        double rest = (steps - nearest) * STEP_RADIANS;
        double square = rest * rest;
        double cos = 1 - square * (0.5 - square * (1.0 / 24));
        double sin = rest * (1 - square * (1.0 / 6 - square * (1.0 / 120)));
        plate.pairs[2 * i] = TABLE[at] * cos - TABLE[at + 1] * sin;
        plate.pairs[2 * i + 1] = TABLE[at + 1] * cos + TABLE[at] * sin;
      } else {
        plate.unknown.set(i);
      }
    }
    return plate;
  }

  /** A plate that turns steadily. Rounding adds up to under 10⁻⁸ rad in the longest PID. */
  public static PlateAngles steady(int count, double firstRadians, double radiansPerSample) {
    PlateAngles plate = new PlateAngles(count);
    double cos = Math.cos(4 * firstRadians);
    double sin = Math.sin(4 * firstRadians);
    double cosStep = Math.cos(4 * radiansPerSample);
    double sinStep = Math.sin(4 * radiansPerSample);
    for (int i = 0; i < count; i++) {
      plate.pairs[2 * i] = cos;
      plate.pairs[2 * i + 1] = sin;
      double turned = cos * cosStep - sin * sinStep;
      sin = sin * cosStep + cos * sinStep;
      cos = turned;
    }
    return plate;
  }
}
