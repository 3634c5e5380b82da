package org.gainsmith.reduction;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.noise.NoiseSpectrum;

/**
 * All that the likelihood needs of one detector: for each listed PID the Gram matrix YᵀN⁻¹Y, where
 * Y = [T_0 … T_K, d] and N holds the white noise, the 1/f noise and a free offset.
 *
 * @param columns K + 2, the band's templates and then the data
 * @param pids the band's listed PIDs, ascending; the other arrays follow this order
 * @param packed one lower triangle per PID, laid out by {@link #index}; unused unless accepted
 * @param degreesOfFreedom averaged samples that entered, less one for the offset
 * @param notes further per-PID series that are kept with the chain, such as the noise parameters
 */
public record DetectorGrams(
    int columns,
    int[] pids,
    PidStatus[] status,
    double[] packed,
    int[] degreesOfFreedom,
    Map<String, double[]> notes) {

  /** The note (χ² − ν)/√(2ν), of a PID's own best fit with ν degrees of freedom. */
  public static final String CHI_SQUARE = "chi_square";

  public static final String NOISE_SIGMA = "noise_sigma";
  public static final String NOISE_KNEE_HZ = "noise_knee_hz";
  public static final String NOISE_ALPHA = "noise_alpha";

  /** The {@link NoiseBump}'s numbers; only a detector with a bump has these three notes. */
  public static final String BUMP_HEIGHT = "noise_bump_height";

  public static final String BUMP_PEAK_HZ = "noise_bump_peak_hz";
  public static final String BUMP_WIDTH = "noise_bump_width";

  /** 1 where a PID's noise was fitted; only a detector with such a PID has this note. */
  public static final String NOISE_FITTED = "noise_fitted";

  public static final String MJD = "mjd";
  public static final String GOOD_FRACTION = "good_fraction";

  /**
   * The notes with x, y and z of the vector v, in K/s, for which v·n follows the dipoles' rate of
   * change along the scan. They are NaN where the cache is of version 1.
   */
  public static final List<String> DIPOLE_RATE =
      List.of("dipole_rate_x", "dipole_rate_y", "dipole_rate_z");

  /** The noise with which the PID at this index of {@link #pids} was weighted. */
  public NoiseSpectrum noise(int index) {
    NoiseBump bump =
        notes.containsKey(BUMP_HEIGHT)
            ? NoiseBump.orNone(
                note(BUMP_HEIGHT)[index], note(BUMP_PEAK_HZ)[index], note(BUMP_WIDTH)[index])
            : NoiseBump.NONE;
    return new NoiseSpectrum(
        note(NOISE_SIGMA)[index], note(NOISE_KNEE_HZ)[index], note(NOISE_ALPHA)[index], bump);
  }

  public double[] note(String name) {
    return Objects.requireNonNull(notes.get(name), name);
  }

  /** Numbers in one packed matrix. */
  public static int packedSize(int columns) {
    return columns * (columns + 1) / 2;
  }

  /** Position of an element within one packed matrix. */
  public static int index(int row, int column) {
    return packedSize(Math.max(row, column)) + Math.min(row, column);
  }
}
