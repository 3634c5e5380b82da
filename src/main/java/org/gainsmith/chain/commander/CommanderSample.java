package org.gainsmith.chain.commander;

import java.nio.file.Path;
import java.util.List;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.fits.MapUnit;

/**
 * One band in one iteration of a Commander chain.
 *
 * @param detectors the names; empty for Commander3, which stores none
 * @param pids in the file's order
 * @param gains as [detector][PID], in data units per {@code unit}; NaN where not accepted
 * @param noise as [σ0, f_knee, α][detector][PID], σ0 in data units; empty if the file has none
 */
public record CommanderSample(
    Path file,
    List<String> detectors,
    int[] pids,
    double[][] gains,
    MapUnit unit,
    double[][][] noise) {

  /**
   * The factor that turns the gains into data units per K_CMB.
   *
   * @param frequencyGhz the band's centre, or 0 if it is not known
   * @param frequencyKey how the user can give the frequency
   */
  public double perKelvinCmb(double frequencyGhz, String frequencyKey) {
    if (unit.scale() != MapUnit.Scale.THERMODYNAMIC && !(frequencyGhz > 0)) {
      throw new BadInputException(
          file, "its gains are not per thermodynamic kelvin; to convert them give " + frequencyKey);
    }
    return 1 / unit.kelvinCmb(frequencyGhz);
  }
}
