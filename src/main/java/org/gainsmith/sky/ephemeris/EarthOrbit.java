package org.gainsmith.sky.ephemeris;

/**
 * The Earth's motion about the barycentre of the Solar system, in ecliptic axes of J2000.
 *
 * <p>It is the sum of four Kepler ellipses: that of the Earth and Moon about the Sun, the Sun's
 * recoil from Jupiter and from Saturn, and the Earth's recoil from the Moon. From 1990 to 2068 the
 * velocity is within 3 m/s of the IAU's routine epv00. Times are {@link TimeScale#seconds}.
 */
public final class EarthOrbit {
  private static final double METRES_PER_AU = 149_597_870_700.0;
  private static final double SECONDS_PER_CENTURY = 36_525 * 86_400.0;

  /** Velocities are differences over twice this time, which errs by less than 0.01 m/s. */
  private static final double HALF_STEP_SECONDS = 600;

  /** An orbital element: its value at J2000 and its change in a century. */
  private record Element(double atEpoch, double perCentury) {
    double at(double centuries) {
      return atEpoch + perCentury * centuries;
    }

    double radiansAt(double centuries) {
      return Math.toRadians(at(centuries));
    }
  }

  /**
   * Mean elements, with angles in degrees.
   *
   * @param share how far the Earth moves for each metre that the body does
   */
  private record Ellipse(
      double share,
      double semiMajorAxisAu,
      Element eccentricity,
      Element inclination,
      Element meanLongitude,
      Element perihelion,
      Element node) {}

  private static final Ellipse[] ELLIPSES = {
    // The barycentre of the Earth and the Moon.
    new Ellipse(
        1,
        1.00000261,
        new Element(0.01671123, -0.00004392),
        new Element(0, -0.01294668),
        new Element(100.46457166, 35_999.37244981),
        new Element(102.93768193, 0.32327364),
        fixed(0)),
    // Jupiter.
    new Ellipse(
        -1 / 1048.35,
        5.202887,
        fixed(0.048386),
        fixed(1.3044),
        new Element(34.39644, 3034.74613),
        fixed(14.7285),
        fixed(100.4739)),
    // Saturn.
    new Ellipse(
        -1 / 3498.9,
        9.536676,
        fixed(0.053862),
        fixed(2.486),
        new Element(49.95424, 1222.49362),
        fixed(92.5989),
        fixed(113.6624)),
    // The Moon, about the Earth.
    new Ellipse(
        -1 / 82.3006,
        384_400e3 / METRES_PER_AU,
        fixed(0.0549),
        fixed(5.145),
        new Element(218.3165, 481_266.484),
        new Element(83.353, 4067.617),
        new Element(125.0445, -1935.533))
  };

  private EarthOrbit() {}

  public static double[] positionMetres(double seconds) {
    double[] position = new double[3];
    for (Ellipse ellipse : ELLIPSES) {
      add(ellipse, seconds / SECONDS_PER_CENTURY, position);
    }
    return position;
  }

  public static double[] velocityMetresPerSecond(double seconds) {
    double[] before = positionMetres(seconds - HALF_STEP_SECONDS);
    double[] velocity = positionMetres(seconds + HALF_STEP_SECONDS);
    for (int k = 0; k < 3; k++) {
      velocity[k] = (velocity[k] - before[k]) / (2 * HALF_STEP_SECONDS);
    }
    return velocity;
  }

  private static void add(Ellipse ellipse, double centuries, double[] position) {
    double e = ellipse.eccentricity.at(centuries);
    double perihelion = ellipse.perihelion.radiansAt(centuries);
    double meanAnomaly = ellipse.meanLongitude.radiansAt(centuries) - perihelion;
    // Each round of Kepler's equation, E = M + e sin E, gains a factor of e.
    double anomaly = meanAnomaly;
    for (int round = 0; round < 4; round++) {
      anomaly = meanAnomaly + e * Math.sin(anomaly);
    }
    double size = ellipse.share * ellipse.semiMajorAxisAu * METRES_PER_AU;
    double major = size * (Math.cos(anomaly) - e);
    double minor = size * Math.sqrt(1 - e * e) * Math.sin(anomaly);

    double node = ellipse.node.radiansAt(centuries);
    double inclination = ellipse.inclination.radiansAt(centuries);
    double alongNode = major * Math.cos(perihelion - node) - minor * Math.sin(perihelion - node);
    double acrossNode = major * Math.sin(perihelion - node) + minor * Math.cos(perihelion - node);
    double inEcliptic = acrossNode * Math.cos(inclination);
    position[0] += alongNode * Math.cos(node) - inEcliptic * Math.sin(node);
    position[1] += alongNode * Math.sin(node) + inEcliptic * Math.cos(node);
    position[2] += acrossNode * Math.sin(inclination);
  }

  private static Element fixed(double value) {
    return new Element(value, 0);
  }
}
