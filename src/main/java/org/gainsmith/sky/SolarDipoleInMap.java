package org.gainsmith.sky;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import org.gainsmith.io.BadInputException;

/** Whether a sky map holds the Solar dipole: Commander's do, and released maps do not. */
public enum SolarDipoleInMap {
  /** Tell from the map. */
  AUTO,
  PRESENT,
  ABSENT;

  private static final int MOST_PROBES = 50_000;

  /** How much smaller one scatter must be than the other to decide. */
  private static final double CLEAR_RATIO = 2.0 / 3;

  /** The map without the fiducial linear dipole; {@code file} is for messages. */
  public SkyMap remove(SkyMap map, Path file) {
    if (this == ABSENT || (this == AUTO && !detect(map, file))) {
      return map;
    }
    double[] dipole = Dipole.solarKelvin();
    return map.plusDipole(new double[] {-dipole[0], -dipole[1], -dipole[2]});
  }

  /**
   * Tells by whether subtracting the dipole shrinks or widens the map's interquartile range, which
   * the Galaxy, the monopole and missing pixels hardly affect.
   *
   * @throws BadInputException if it does neither clearly
   */
  public static boolean detect(SkyMap map, Path file) {
    float[] values = map.i();
    int seen = 0;
    for (float value : values) {
      seen += Float.isNaN(value) ? 0 : 1;
    }
    int stride = seen / MOST_PROBES + 1;
    double[] asIs = new double[(seen + stride - 1) / stride];
    double[] subtracted = new double[asIs.length];
    double[] dipole = Dipole.solarKelvin();
    double[] n = new double[3];
    Healpix grid = map.grid();
    int count = 0;
    for (int pixel = 0; pixel < values.length; pixel++) {
      if (!Float.isNaN(values[pixel]) && count++ % stride == 0) {
        grid.centre(pixel, n);
        int probe = (count - 1) / stride;
        asIs[probe] = values[pixel];
        subtracted[probe] = asIs[probe] - dipole[0] * n[0] - dipole[1] * n[1] - dipole[2] * n[2];
      }
    }
    double before = interquartileRange(asIs);
    double after = interquartileRange(subtracted);
    if (Math.min(before, after) >= CLEAR_RATIO * Math.max(before, after)) {
      throw new BadInputException(
          file,
          String.format(
              Locale.ROOT,
              "cannot tell whether it holds the Solar dipole (its values spread over %.3g mK, and %.3g mK"
                  + " with the dipole subtracted); check sky_unit and its coordinates, or set"
                  + " sky_has_dipole to true or false",
              1e3 * before,
              1e3 * after));
    }
    return after < before;
  }

  private static double interquartileRange(double[] values) {
    Arrays.sort(values);
    return values.length == 0 ? 0 : values[3 * values.length / 4] - values[values.length / 4];
  }
}
