package org.gainsmith.reduction;

import java.util.Arrays;
import java.util.List;
import org.gainsmith.noise.NoiseSpectrum;

/**
 * What is kept of one detector in one PID, before the user's selection.
 *
 * @param blocks those with a good sample
 * @param chiSquare of the PID's own best fit, which has {@code freedom} degrees of freedom
 * @param gram packed YᵀN⁻¹Y; empty unless the status is accepted
 */
record ReducedPid(
    PidStatus status,
    double mjd,
    double goodFraction,
    int blocks,
    NoiseSpectrum noise,
    boolean noiseFitted,
    double chiSquare,
    int freedom,
    double[] gram) {

  /** The numbers that precede the Gram matrix in a row of the cache. */
  static final List<String> FIELDS =
      List.of(
          "status",
          "mjd",
          "good_fraction",
          "blocks",
          "noise_sigma",
          "noise_knee_hz",
          "noise_alpha",
          "noise_fitted",
          "chi_square",
          "degrees_of_freedom");

  private static final NoiseSpectrum UNKNOWN =
      new NoiseSpectrum(Double.NaN, Double.NaN, Double.NaN);

  static ReducedPid rejected(PidStatus status, double mjd, double goodFraction) {
    return new ReducedPid(
        status, mjd, goodFraction, 0, UNKNOWN, false, Double.NaN, 0, new double[0]);
  }

  static int rowLength(int columns) {
    return FIELDS.size() + DetectorGrams.packedSize(columns);
  }

  double[] toRow(int columns) {
    double[] fields = {
      status.code(),
      mjd,
      goodFraction,
      blocks,
      noise.sigma(),
      noise.kneeHz(),
      noise.alpha(),
      noiseFitted ? 1 : 0,
      chiSquare,
      freedom
    };
    double[] row = Arrays.copyOf(fields, rowLength(columns));
    System.arraycopy(gram, 0, row, fields.length, gram.length);
    return row;
  }

  static ReducedPid ofRow(double[] rows, int row, int columns) {
    int at = row * rowLength(columns);
    PidStatus status = PidStatus.ofCode((int) rows[at]);
    int gramLength = status == PidStatus.ACCEPTED ? DetectorGrams.packedSize(columns) : 0;
    return new ReducedPid(
        status,
        rows[at + 1],
        rows[at + 2],
        (int) rows[at + 3],
        new NoiseSpectrum(rows[at + 4], rows[at + 5], rows[at + 6]),
        rows[at + 7] != 0,
        rows[at + 8],
        (int) rows[at + 9],
        Arrays.copyOfRange(rows, at + FIELDS.size(), at + FIELDS.size() + gramLength));
  }
}
