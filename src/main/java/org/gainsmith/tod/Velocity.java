package org.gainsmith.tod;

import java.util.Locale;
import java.util.Optional;

/** Checks an observer's velocity, to which the absolute gain is inversely proportional. */
public final class Velocity {
  /** Anything near the Earth moves at 30 km/s about the Sun, and the Sun at 370 km/s. */
  private static final double SLOWEST_METRES_PER_SECOND = 1e3;

  private static final double FASTEST_METRES_PER_SECOND = 1e5;

  private Velocity() {}

  /**
   * Says what is wrong with a velocity that should be in m/s relative to the Sun, in words that
   * follow its name. Zero passes: it means data without an orbital dipole.
   */
  public static Optional<String> problem(double[] velocity) {
    double speed = Math.hypot(velocity[0], Math.hypot(velocity[1], velocity[2]));
    if (!Double.isFinite(speed)) {
      return Optional.of("is not finite");
    }
    if (speed == 0 || (speed >= SLOWEST_METRES_PER_SECOND && speed <= FASTEST_METRES_PER_SECOND)) {
      return Optional.empty();
    }
    String cause;
    if (speed > 300e3 && speed < 450e3) {
      cause = "so it seems to include the Solar motion (370 km/s)";
    } else if (speed > 300 && speed < 450) {
      cause = "so it seems to be in km/s and to include the Solar motion (370 km/s)";
    } else if (speed > 1 && speed < SLOWEST_METRES_PER_SECOND) {
      cause = "so it seems to be in km/s";
    } else {
      cause = "which fits no orbit";
    }
    return Optional.of(
        String.format(
            Locale.ROOT,
            "has magnitude %.6g, %s; it must be in m/s relative to the Sun, about 30000",
            speed,
            cause));
  }
}
