package org.gainsmith.checks;

/**
 * The Solar dipole that a run should find.
 *
 * @param kelvin Galactic x, y and z
 * @param sigmaKelvin how far each component may honestly differ, apart from the run's own errors
 */
public record KnownDipole(double[] kelvin, double sigmaKelvin) {
  /** Published dipoles differ by this much, and sky maps keep such a dipole of their own. */
  public static final double SIGMA_WITH_MAP_KELVIN = 4e-6;

  /** Where the sky is sampled, the given map may be a rough one, or another band's. */
  public static final double SIGMA_WITH_ROUGH_MAP_KELVIN = 8e-6;

  /** Outside a mask the CMB and the Galaxy have a dipole, which the Solar dipole then includes. */
  public static final double SIGMA_WITHOUT_MAP_KELVIN = 20e-6;
}
