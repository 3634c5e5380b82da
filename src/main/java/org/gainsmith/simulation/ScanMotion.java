package org.gainsmith.simulation;

/**
 * How a scan departs from one line of sight that repeats one circle at a fixed rate.
 *
 * @param nutationArcmin radius of the cone on which the spin axis nods
 * @param spinWander the spin rate swings by this fraction within a PID
 * @param axisDegreesPerHour the spin axis turns about the ecliptic pole at this rate within a PID
 * @param hornOffsetDegrees horns are evenly spread on a circle of this radius about the line of
 *     sight
 */
public record ScanMotion(
    double nutationArcmin, double spinWander, double axisDegreesPerHour, double hornOffsetDegrees) {
  /** Every detector follows the same circle throughout a PID. */
  public static final ScanMotion STEADY = new ScanMotion(0, 0, 0, 0);

  boolean isSteady() {
    return equals(STEADY);
  }
}
