package org.gainsmith.simulation;

import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;

/** Where one horn looks during one PID of a scan with {@link ScanMotion}. */
final class UnsteadySpin {
  // Neither is a whole number of turns, so the scan never quite repeats.
  private static final double NUTATION_SECONDS = 322.7;
  private static final double WANDER_SECONDS = 1381;

  private final ScanMotion motion;
  private final double[] meanAxis;
  private final double[] east;
  private final double[] north;
  private final double openingRadians;
  private final double firstSpinRadians;
  private final double firstNutationRadians;
  private final double firstWanderRadians;

  /**
   * Sets up a PID.
   *
   * @param phase of the spin at the start, in turns
   * @param hornAzimuthRadians where the horn lies about the line of sight; 0 is away from the axis
   * @param random gives the phases of the nodding and the wandering, which all horns must share
   */
  UnsteadySpin(
      ScanMotion motion,
      double[] meanAxis,
      double phase,
      double hornAzimuthRadians,
      RandomStream random) {
    this.motion = motion;
    this.meanAxis = meanAxis;
    east = Orbit.cross(Orbit.ECLIPTIC_POLE, meanAxis);
    double norm = Math.sqrt(Vectors.dot(east, east));
    for (int k = 0; k < 3; k++) {
      east[k] /= norm;
    }
    north = Orbit.cross(meanAxis, east);
    double offset = Math.toRadians(motion.hornOffsetDegrees());
    openingRadians = ScanCircle.OPENING_ANGLE + offset * Math.cos(hornAzimuthRadians);
    firstSpinRadians = 2 * Math.PI * phase + offset * Math.sin(hornAzimuthRadians);
    firstNutationRadians = 2 * Math.PI * random.nextDouble();
    firstWanderRadians = 2 * Math.PI * random.nextDouble();
  }

  /** Sets the line of sight and the direction of the spin, this long after the PID's start. */
  void aim(double seconds, double[] sight, double[] along) {
    double wander = Math.sin(firstWanderRadians + 2 * Math.PI * seconds / WANDER_SECONDS);
    double spin =
        firstSpinRadians
            + ScanCircle.TURNS_PER_SECOND
                * (2 * Math.PI * seconds + motion.spinWander() * WANDER_SECONDS * wander);
    double cos = Math.cos(spin);
    double sin = Math.sin(spin);
    double height = Math.cos(openingRadians);
    double radius = Math.sin(openingRadians);
    for (int k = 0; k < 3; k++) {
      sight[k] = height * meanAxis[k] + radius * (cos * east[k] + sin * north[k]);
      along[k] = cos * north[k] - sin * east[k];
    }
    double nutation = firstNutationRadians + 2 * Math.PI * seconds / NUTATION_SECONDS;
    double[] hinge = new double[3];
    double eastward = Math.cos(nutation);
    double northward = Math.sin(nutation);
    for (int k = 0; k < 3; k++) {
      hinge[k] = eastward * east[k] + northward * north[k];
    }
    turn(hinge, Math.toRadians(motion.nutationArcmin() / 60), sight, along);
    turn(
        Orbit.ECLIPTIC_POLE,
        Math.toRadians(motion.axisDegreesPerHour()) * seconds / 3600,
        sight,
        along);
  }

  /** Rodrigues's formula, in place. */
  private static void turn(double[] axis, double radians, double[]... vectors) {
    double cos = Math.cos(radians);
    double sin = Math.sin(radians);
    for (double[] vector : vectors) {
      double[] across = Orbit.cross(axis, vector);
      double alongAxis = (1 - cos) * Vectors.dot(axis, vector);
      for (int k = 0; k < 3; k++) {
        vector[k] = cos * vector[k] + sin * across[k] + alongAxis * axis[k];
      }
    }
  }
}
