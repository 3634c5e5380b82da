package org.gainsmith.simulation;

/**
 * How a band's beam departs from a pencil. Power outside the main beam goes to one lobe, in the
 * direction {@link #lobe()}.
 *
 * @param fwhmArcmin width of the Gaussian that smooths the sky
 * @param spill share of the response to the dipoles that moves to the lobe, which turns with the
 *     focal plane, so that a horn's detectors share it
 * @param sidelobeFraction response to the sky, and to both dipoles unless there is spill, of a lobe
 *     {@link #SIDELOBE_FWHM_ARCMIN} wide, in the same direction
 */
public record Optics(double fwhmArcmin, double spill, double sidelobeFraction) {
  static final double SIDELOBE_FWHM_ARCMIN = 30 * 60;
  static final double LOBE_COLATITUDE = Math.toRadians(85);
  static final double LOBE_AZIMUTH = Math.toRadians(70);

  /** Whether any power lies outside the main beam. */
  public boolean hasLobe() {
    return spill != 0 || sidelobeFraction != 0;
  }

  /** The standard deviation of the sidelobe's Gaussian. */
  static double sidelobeSigmaRadians() {
    return Math.toRadians(SIDELOBE_FWHM_ARCMIN / 60) / Math.sqrt(8 * Math.log(2));
  }

  /** The lobe's direction in a frame whose z axis is the line of sight. */
  static double[] lobe() {
    double sine = Math.sin(LOBE_COLATITUDE);
    return new double[] {
      sine * Math.cos(LOBE_AZIMUTH), sine * Math.sin(LOBE_AZIMUTH), Math.cos(LOBE_COLATITUDE)
    };
  }
}
