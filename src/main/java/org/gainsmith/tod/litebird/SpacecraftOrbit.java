package org.gainsmith.tod.litebird;

import org.gainsmith.sky.Frame;
import org.gainsmith.sky.ephemeris.EarthOrbit;

/**
 * litebird_sim's default orbit, which its files do not store: the point L2, taken as 1,496,509 km
 * beyond the Earth on the line from the barycentre, and a Lissajous figure about it. The figure's
 * terms are the simulator's, since its signal was made with them, though they are not exactly the
 * derivative of its position.
 *
 * @param startSeconds of the simulation, from which the figure's phases count; TT since J2000
 * @param frozenFromSeconds when the velocity stops changing; infinite if it never does
 */
record SpacecraftOrbit(double startSeconds, double frozenFromSeconds) {
  private static final double L2_METRES = 1_496_509e3;
  private static final double IN_PLANE_METRES = 244_450e3;
  private static final double OUT_OF_PLANE_METRES = 137_388e3;
  private static final double TURN_PER_YEAR = 2 * Math.PI / (365 * 86_400.0);
  private static final double IN_PLANE_RADIANS_PER_SECOND = 2.02104 * TURN_PER_YEAR;
  private static final double OUT_OF_PLANE_RADIANS_PER_SECOND = 1.98507 * TURN_PER_YEAR;
  private static final double OUT_OF_PLANE_PHASE_RADIANS = Math.toRadians(-47.944);

  /** Galactic, and without the Solar motion. */
  double[] velocityMetresPerSecond(double atSeconds) {
    double seconds = Math.min(atSeconds, frozenFromSeconds);
    double[] r = EarthOrbit.positionMetres(seconds);
    double[] v = EarthOrbit.velocityMetresPerSecond(seconds);
    double squaredRadius = r[0] * r[0] + r[1] * r[1];
    double toL2 = 1 + L2_METRES / Math.sqrt(squaredRadius + r[2] * r[2]);
    double earthRadiansPerSecond = (r[0] * v[1] - r[1] * v[0]) / squaredRadius;

    double elapsed = seconds - startSeconds;
    double a = IN_PLANE_RADIANS_PER_SECOND * elapsed;
    double b = earthRadiansPerSecond * elapsed;
    double c = OUT_OF_PLANE_RADIANS_PER_SECOND * elapsed + OUT_OF_PLANE_PHASE_RADIANS;
    double turning = IN_PLANE_METRES * earthRadiansPerSecond * Math.cos(a);
    double swinging = IN_PLANE_METRES * IN_PLANE_RADIANS_PER_SECOND * Math.sin(a);
    return Frame.ECLIPTIC.toGalactic(
        new double[] {
          toL2 * v[0] - turning * Math.cos(b) + swinging * Math.sin(b),
          toL2 * v[1] - turning * Math.sin(b) - swinging * Math.cos(b),
          toL2 * v[2] + OUT_OF_PLANE_METRES * OUT_OF_PLANE_RADIANS_PER_SECOND * Math.cos(c)
        });
  }
}
