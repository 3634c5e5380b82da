package org.gainsmith.tod;

/**
 * A reusable buffer for the Galactic pointing of a batch of samples. Values need to be valid only
 * where the sample is not flagged.
 *
 * @param x with {@code y} and {@code z}, the unit vector along the line of sight
 * @param cos2Psi with {@code sin2Psi}, of the ψ in I + η(Q cos 2ψ + U sin 2ψ), plate included
 * @param south with {@code east}, the detector's own polarisation axis on the sky, at any length.
 *     The beam turns with it, and not with a half-wave plate.
 */
public record Directions(
    double[] x,
    double[] y,
    double[] z,
    double[] cos2Psi,
    double[] sin2Psi,
    double[] south,
    double[] east) {
  /** The most samples in a batch: few enough for all arrays to stay in the fastest cache. */
  public static final int BATCH = 256;

  public Directions() {
    this(batch(), batch(), batch(), batch(), batch(), batch(), batch());
  }

  private static double[] batch() {
    return new double[BATCH];
  }
}
