package org.gainsmith.sky;

/**
 * The absolute calibrator of one pointing period: D(β) − T0 β_solar·n with β = β_solar + β_orbit.
 * It holds the orbital dipole and all that is not linear in the Solar one.
 *
 * <p>With t = β·n it is evaluated as c0 + v·n + t²(c2 + c3·t), which needs no division and can be
 * averaged over a beam. The first term left out is below 10⁻¹¹ K.
 */
public final class OrbitalDipole {
  private static final double[] SOLAR_BETA = Dipole.solarBeta();

  private final double betaX;
  private final double betaY;
  private final double betaZ;
  private final double linearX;
  private final double linearY;
  private final double linearZ;
  private final double constant;
  private final double quadratic;
  private final double cubic;

  private OrbitalDipole(double[] velocity, double q) {
    betaX = SOLAR_BETA[0] + velocity[0] / Dipole.SPEED_OF_LIGHT_M_PER_S;
    betaY = SOLAR_BETA[1] + velocity[1] / Dipole.SPEED_OF_LIGHT_M_PER_S;
    betaZ = SOLAR_BETA[2] + velocity[2] / Dipole.SPEED_OF_LIGHT_M_PER_S;
    cubic = Dipole.T_CMB_KELVIN * Math.sqrt(1 - betaX * betaX - betaY * betaY - betaZ * betaZ);
    quadratic = cubic + Dipole.T_CMB_KELVIN * (q - 1);
    constant = cubic - Dipole.T_CMB_KELVIN;
    linearX = cubic * betaX - Dipole.T_CMB_KELVIN * SOLAR_BETA[0];
    linearY = cubic * betaY - Dipole.T_CMB_KELVIN * SOLAR_BETA[1];
    linearZ = cubic * betaZ - Dipole.T_CMB_KELVIN * SOLAR_BETA[2];
  }

  /**
   * The signal for an observer with this Galactic velocity relative to the Sun.
   *
   * @param q the band's {@link Dipole#quadrupoleFactor}
   */
  public static OrbitalDipole of(double[] velocityMetresPerSecond, double q) {
    return new OrbitalDipole(velocityMetresPerSecond, q);
  }

  /** What a pencil beam sees in the direction n = (x, y, z). */
  public double kelvin(double x, double y, double z) {
    return linearKelvin(x, y, z) + nonlinearKelvin(x, y, z);
  }

  /** c0 + v·n; given the mean of several directions, it is their mean. */
  public double linearKelvin(double x, double y, double z) {
    return constant + linearX * x + linearY * y + linearZ * z;
  }

  /** v. */
  public double[] linearKelvin() {
    return new double[] {linearX, linearY, linearZ};
  }

  /** t²(c2 + c3·t). */
  public double nonlinearKelvin(double x, double y, double z) {
    double t = betaAlong(x, y, z);
    return t * t * (quadratic + cubic * t);
  }

  /** t = β·n. */
  public double betaAlong(double x, double y, double z) {
    return betaX * x + betaY * y + betaZ * z;
  }

  public double[] beta() {
    return new double[] {betaX, betaY, betaZ};
  }

  /** c2. */
  public double quadraticKelvin() {
    return quadratic;
  }

  /** c3. */
  public double cubicKelvin() {
    return cubic;
  }
}
