package org.gainsmith.checks;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.gainsmith.checks.Check.Chart;
import org.gainsmith.checks.Check.Kind;
import org.gainsmith.checks.Check.Region;
import org.gainsmith.checks.Check.Status;
import org.gainsmith.numerics.Vectors;

/**
 * Compares the Solar dipole, as the orbital dipole calibrates it, with the known one. It is the one
 * check on g0 that uses outside knowledge: pick-up that is fixed to the Sun, or a velocity of the
 * wrong size, is the same as an orbital dipole in every other respect.
 */
public final class DipoleCheck {
  /** Noise passes this in one of the three components twice in 10,000 runs. */
  private static final double MAX_SIGMAS = 4;

  private DipoleCheck() {}

  /**
   * Makes the check.
   *
   * @param band whose data alone gave the dipole; empty for all
   * @param kelvin the dipole found, in Galactic x, y and z
   * @param covariance its covariance, in K²
   * @param held whether the chain's dipole was held at the known one, or drawn toward it
   */
  public static Check of(
      String band, double[] kelvin, double[][] covariance, KnownDipole known, boolean held) {
    Vector3D expected = new Vector3D(known.kelvin());
    Vector3D along = expected.getNorm() > 0 ? expected.normalize() : Vector3D.PLUS_K;
    List<Vector3D> axes =
        List.of(along, along.orthogonal(), along.crossProduct(along.orthogonal()));
    Vector3D difference = new Vector3D(kelvin).subtract(expected);
    double[] sigmas =
        axes.stream()
            .mapToDouble(
                axis ->
                    difference.dotProduct(axis)
                        / Math.hypot(sigma(covariance, axis), known.sigmaKelvin()))
            .toArray();
    double worst = Arrays.stream(sigmas).map(Math::abs).max().orElseThrow();
    String measured =
        Check.words(
            "The Solar dipole is %.1f ± %.1f µK against the known %.1f, and points %.2f° from it: %.1f σ off (limit %.0f).",
            1e6 * new Vector3D(kelvin).getNorm(),
            1e6 * sigma(covariance, along),
            1e6 * expected.getNorm(),
            Math.toDegrees(
                Math.atan2(
                    along.crossProduct(difference).getNorm(),
                    along.dotProduct(new Vector3D(kelvin)))),
            worst,
            MAX_SIGMAS);
    List<Chart> charts =
        List.of(
            new Chart(
                "Solar dipole, less the known one",
                "in amplitude, σ",
                "in direction (two axes), σ",
                false,
                new double[] {sigmas[0], sigmas[0]},
                new double[] {sigmas[1], sigmas[2]},
                Region.box(-MAX_SIGMAS, MAX_SIGMAS, -MAX_SIGMAS, MAX_SIGMAS)));
    if (!(worst > MAX_SIGMAS)) {
      return Check.passed(Kind.SOLAR_DIPOLE, band, measured, charts);
    }
    double gainError = difference.getNorm() / expected.getNorm();
    String size =
        held
            ? "The orbital and Solar dipoles disagree on the gains by about %s."
            : "The gains are then wrong by about %s.";
    return new Check(
        Kind.SOLAR_DIPOLE,
        band,
        Status.FAILED,
        measured + " " + Check.words(size, Check.percent(gainError)),
        "Look for what imitates the orbital dipole: pick-up that is fixed to the Sun, or far sidelobes (beam_moments, sidelobes). Check that the velocities are there, in m/s and of the right sign, that they and the pointing are Galactic, and that the sky map has no dipole of its own.",
        gainError,
        charts);
  }

  private static double sigma(double[][] covariance, Vector3D axis) {
    double[] direction = axis.toArray();
    double variance = 0;
    for (int k = 0; k < direction.length; k++) {
      variance += direction[k] * Vectors.dot(covariance[k], direction);
    }
    return Math.sqrt(Math.max(0, variance));
  }
}
