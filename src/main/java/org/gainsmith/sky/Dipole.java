package org.gainsmith.sky;

/** The Doppler signal of an observer who moves through the CMB. Vectors are Galactic. */
public final class Dipole {
  public static final double T_CMB_KELVIN = 2.72548;
  public static final double SPEED_OF_LIGHT_M_PER_S = 299_792_458;

  /** The fiducial Solar dipole, that of Planck 2018. */
  public static final double SOLAR_AMPLITUDE_MICROKELVIN = 3362.08;

  public static final double SOLAR_AMPLITUDE_KELVIN = SOLAR_AMPLITUDE_MICROKELVIN / 1e6;

  public static final double SOLAR_LONGITUDE_DEGREES = 264.021;
  public static final double SOLAR_LATITUDE_DEGREES = 48.253;

  /** h/k. */
  private static final double KELVIN_PER_GHZ = 6.62607015e-34 * 1e9 / 1.380649e-23;

  private Dipole() {}

  /** The fiducial Solar dipole as a vector, T0·β. */
  public static double[] solarKelvin() {
    return towardSolarApex(SOLAR_AMPLITUDE_KELVIN);
  }

  /** The Sun's fiducial velocity, in units of c. */
  public static double[] solarBeta() {
    return towardSolarApex(SOLAR_AMPLITUDE_KELVIN / T_CMB_KELVIN);
  }

  /** q = (x/2) coth(x/2) with x = hν/kT0; a frequency of 0 gives the limit, 1. */
  public static double quadrupoleFactor(double frequencyGhz) {
    double half = reducedFrequency(frequencyGhz) / 2;
    return half == 0 ? 1 : half / Math.tanh(half);
  }

  /** D(β) = T0[1/(γ(1 − β·n)) − 1 + (q − 1)(β·n)²] in the direction n = (x, y, z). */
  public static double kelvin(double[] beta, double q, double x, double y, double z) {
    double along = beta[0] * x + beta[1] * y + beta[2] * z;
    double inverseGamma = Math.sqrt(1 - beta[0] * beta[0] - beta[1] * beta[1] - beta[2] * beta[2]);
    return T_CMB_KELVIN * (inverseGamma / (1 - along) - 1 + (q - 1) * along * along);
  }

  /** x = hν/kT0. */
  public static double reducedFrequency(double frequencyGhz) {
    return KELVIN_PER_GHZ * frequencyGhz / T_CMB_KELVIN;
  }

  private static double[] towardSolarApex(double length) {
    double[] apex = Healpix.unitVector(SOLAR_LONGITUDE_DEGREES, SOLAR_LATITUDE_DEGREES);
    return new double[] {length * apex[0], length * apex[1], length * apex[2]};
  }
}
