package org.gainsmith.tod.pointing;

import java.util.BitSet;

/**
 * The angle χ of a half-wave plate at each of a run of samples, held as cos 4χ and sin 4χ. It is
 * worked out once for all the detectors behind the plate, and never changes.
 */
public final class PlateAngles {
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
        plate.pairs[2 * i] = Math.cos(4 * radians[i]);
        plate.pairs[2 * i + 1] = Math.sin(4 * radians[i]);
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
