package org.gainsmith.sky.beam;

import org.gainsmith.sky.Angles;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.harmonics.Harmonics;

/**
 * What a detector's far sidelobes pick up from a sky: ∫(I·B_I + Q·B_Q + U·B_U) dΩ with the beam
 * turned by Rz(φ)Ry(θ)Rz(ψ).
 *
 * <p>That function of (θ, φ, ψ) is band-limited, and is held as a cubic B-spline with three knots
 * to its shortest wave, in 16-bit numbers: 34 MB at ℓ = m = 100.
 */
public final class Sidelobes {
  /** Rows kept beyond each pole, so that a look-up never wraps in θ. */
  static final int MARGIN = 2;

  private static final int TAPS = 4;

  private final int lmax;
  private final int longitudes;
  private final int turns;
  private final short[][] rows;
  private final double[] rowKelvin;

  private Sidelobes(SidelobeSpline spline, int lmax) {
    this.lmax = lmax;
    longitudes = spline.longitudes();
    turns = spline.turns();
    rows = new short[longitudes / 2 + 2 * MARGIN][];
    rowKelvin = new double[rows.length];
    for (int row = 0; row < rows.length; row++) {
      double[] values = spline.row(row);
      double largest = Double.MIN_NORMAL;
      for (double value : values) {
        largest = Math.max(largest, Math.abs(value));
      }
      rowKelvin[row] = largest / Short.MAX_VALUE;
      // Knots are repeated at both ends of each axis, so look-ups need not wrap.
      short[] knots = new short[(longitudes + TAPS) * (turns + TAPS)];
      for (int j = 0; j < longitudes + TAPS; j++) {
        int from = Math.floorMod(j - 1, longitudes) * turns;
        for (int k = 0; k < turns + TAPS; k++) {
          double value = values[from + Math.floorMod(k - 1, turns)];
          knots[j * (turns + TAPS) + k] = (short) Math.round(value / rowKelvin[row]);
        }
      }
      rows[row] = knots;
    }
  }

  /**
   * Convolves a sky, less its monopole, with sidelobes. Unseen pixels count as the mean. Include
   * the Solar dipole only if {@link BeamMoments} do not already carry it through the whole beam.
   */
  public static Sidelobes convolve(SkyMap sky, BeamAlm beam) {
    int lmax = Math.min(beam.lmax(), 3 * sky.nside() - 1);
    return new Sidelobes(
        new SidelobeSpline(Harmonics.analyse(sky.centredAndFilled(), lmax), beam), lmax);
  }

  /** The highest multipole of the pick-up, and its highest order in ψ at most. */
  public int lmax() {
    return lmax;
  }

  /** The pick-up with the line of sight at (x, y, z) and the beam turned about it by ψ. */
  public double kelvin(double x, double y, double z, double psiRadians) {
    double perRadian = longitudes / (2 * Math.PI);
    double down = Angles.longitude(z, Math.sqrt(x * x + y * y)) * perRadian + (MARGIN - 1.5);
    double along = Angles.longitude(x, y) * perRadian;
    double revolutions = psiRadians / (2 * Math.PI);
    double around = (revolutions - Math.floor(revolutions)) * turns;
    int row = (int) down;
    int column = (int) along;
    int turn = (int) around;
    int corner = column * (turns + TAPS) + turn;
    double t = down - row;
    double u = along - column;
    double v = around - turn;
    double v0 = outer(1 - v);
    double v1 = inner(1 - v);
    double v2 = inner(v);
    double v3 = outer(v);
    double sum = 0;
    for (int i = 0; i < TAPS; i++) {
      short[] knots = rows[row + i];
      double plane = 0;
      for (int j = 0; j < TAPS; j++) {
        int at = corner + j * (turns + TAPS);
        double line = v0 * knots[at] + v1 * knots[at + 1] + v2 * knots[at + 2] + v3 * knots[at + 3];
        plane += weight(j, u) * line;
      }
      sum += weight(i, t) * rowKelvin[row + i] * plane;
    }
    return sum;
  }

  private static double weight(int tap, double t) {
    double nearness = tap < 2 ? 1 - t : t;
    return tap == 0 || tap == 3 ? outer(nearness) : inner(nearness);
  }

  /** The B-spline at 2 − t knots from its centre. */
  private static double outer(double t) {
    return t * t * t * (1.0 / 6);
  }

  /** The B-spline at 1 − t knots from its centre. */
  private static double inner(double t) {
    return 1.0 / 6 + 0.5 * t * (1 + t * (1 - t));
  }
}
