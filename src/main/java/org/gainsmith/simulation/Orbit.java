package org.gainsmith.simulation;

import org.gainsmith.sky.Healpix;

/** A spacecraft at the Sun–Earth L2 point that is steered as Planck was. Vectors are Galactic. */
final class Orbit {
  static final double[] ECLIPTIC_POLE = Healpix.unitVector(96.383986, 29.811444);

  private static final double[] EQUINOX = Healpix.unitVector(96.337272, -60.188553);
  private static final double[] SOLSTICE = cross(ECLIPTIC_POLE, EQUINOX);
  private static final double J2000_MJD = 51544.5;
  private static final double ECCENTRICITY = 0.016709;
  private static final double PERIHELION = Math.toRadians(102.937);

  /** The Earth's mean speed; L2 lies 1 % farther from the Sun. */
  private static final double METRES_PER_SECOND = 1.01 * 29_788.9;

  private static final double PRECESSION_RADIUS = Math.toRadians(7.5);
  private static final double PRECESSION_DAYS = 182.625;

  private Orbit() {}

  /** The velocity on a Kepler ellipse, relative to the Sun. */
  static double[] velocityMetresPerSecond(double mjd) {
    double longitude = longitude(mjd);
    return galactic(
        -METRES_PER_SECOND * (Math.sin(longitude) + ECCENTRICITY * Math.sin(PERIHELION)),
        METRES_PER_SECOND * (Math.cos(longitude) + ECCENTRICITY * Math.cos(PERIHELION)),
        0);
  }

  /** The spin axis circles the direction away from the Sun, so that scans reach the poles. */
  static double[] spinAxis(double mjd) {
    double longitude = longitude(mjd);
    double phase = 2 * Math.PI * (mjd - J2000_MJD) / PRECESSION_DAYS;
    double outward = Math.cos(PRECESSION_RADIUS);
    double forward = Math.sin(PRECESSION_RADIUS) * Math.cos(phase);
    return galactic(
        outward * Math.cos(longitude) - forward * Math.sin(longitude),
        outward * Math.sin(longitude) + forward * Math.cos(longitude),
        Math.sin(PRECESSION_RADIUS) * Math.sin(phase));
  }

  /** The Earth's heliocentric longitude, to second order in the eccentricity. */
  private static double longitude(double mjd) {
    double anomaly = Math.toRadians(357.527 + 0.98560028 * (mjd - J2000_MJD));
    return Math.toRadians(100.4646 + 0.98560910 * (mjd - J2000_MJD))
        + ECCENTRICITY * (2 * Math.sin(anomaly) + 1.25 * ECCENTRICITY * Math.sin(2 * anomaly));
  }

  private static double[] galactic(double x, double y, double z) {
    double[] vector = new double[3];
    for (int k = 0; k < 3; k++) {
      vector[k] = x * EQUINOX[k] + y * SOLSTICE[k] + z * ECLIPTIC_POLE[k];
    }
    return vector;
  }

  static double[] cross(double[] a, double[] b) {
    return new double[] {
      a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    };
  }
}
