package org.gainsmith.signal;

import static org.gainsmith.signal.PixelTable.ROW;
import static org.gainsmith.signal.PixelTable.X;
import static org.gainsmith.signal.PixelTable.Y;
import static org.gainsmith.signal.PixelTable.Z;
import static org.gainsmith.signal.TemplateLayout.DIPOLE_COLUMNS;

import java.util.Arrays;
import org.gainsmith.signal.SignalModel.Pickup;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.sky.Quadrupole;
import org.gainsmith.sky.beam.BeamMoments;
import org.gainsmith.tod.AngleGrid;
import org.jspecify.annotations.Nullable;

/**
 * The terms that are costly functions of both direction and angle, for one detector and PID: what
 * the beam adds to a pencil's four dipoles, the quadrupole's modes, and the sidelobes. A PID passes
 * each pixel at nearly the same angle on every circle, so they are worked out once for each pair of
 * pixel and angle bin.
 */
final class OpticsTable {
  // Where each kind of term starts in a row.
  static final int BEAM = 0;
  static final int QUADRUPOLE = BEAM + DIPOLE_COLUMNS;
  static final int SIDELOBES = QUADRUPOLE + Quadrupole.MODES;
  static final int TERMS = SIDELOBES + 1;

  /** Sidelobes have no structure below 2°, so a finer grid of ψ is coarsened to about this. */
  private static final int SIDELOBE_ANGLE_BINS = 4096;

  /** A scan that meets more pairs than this hardly repeats them. */
  private static final int MOST_PAIRS = 1 << 16;

  private final SignalModel model;
  private final AngleTables singleAngles = new AngleTables(1);
  private final double[] signals = new double[Quadrupole.MODES];

  /** Where each pair's row starts in {@link #rows}. */
  private final PixelAngleTable starts = new PixelAngleTable();

  /** The sidelobes at the coarser angles met so far; unused if the angles are coarse already. */
  private final PixelAngleTable coarse = new PixelAngleTable();

  private double[] rows = new double[2 * TERMS];
  private @Nullable BeamMoments beam;
  private @Nullable Pickup pickup;
  private OrbitalDipole dipole = OrbitalDipole.of(new double[3], 1);
  private AngleGrid grid = AngleGrid.FINE;
  private AngleTables.Table angles = AngleTables.Table.NONE;
  private int coarsening;

  OpticsTable(SignalModel model) {
    this.model = model;
  }

  /** Starts on one detector and PID. */
  void start(int detector, OrbitalDipole dipole, AngleGrid grid) {
    this.dipole = dipole;
    this.grid = grid;
    beam = model.beams().get(detector);
    pickup = model.sidelobes().get(detector);
    angles = singleAngles.of(grid);
    coarsening = 31 - Integer.numberOfLeadingZeros(Math.max(1, grid.bins() / SIDELOBE_ANGLE_BINS));
    forget();
  }

  private void forget() {
    starts.clear();
    coarse.clear();
  }

  /** Rows are valid until the next call of this. */
  void makeRoom() {
    if (starts.size() > MOST_PAIRS) {
      forget();
    }
  }

  /** The highest multipole, and order in ψ, of this detector's terms. */
  int lmax() {
    return pickup == null ? 2 : Math.max(2, pickup.sidelobes().lmax());
  }

  /** May be another array after {@link #row}. */
  double[] rows() {
    return rows;
  }

  /** Where the terms of a pair start, given the pixel's place in a {@link PixelTable}'s rows. */
  int row(int pixel, int bin, double[] pixelRows, int place) {
    long known = starts.get(pixel, bin);
    return known != PixelAngleTable.ABSENT
        ? (int) known
        : add(
            pixel,
            bin,
            pixelRows[ROW * place + X],
            pixelRows[ROW * place + Y],
            pixelRows[ROW * place + Z]);
  }

  private int add(int pixel, int bin, double x, double y, double z) {
    // The table reads 0 as absent, so no row starts there.
    int at = (starts.size() + 1) * TERMS;
    if (rows.length < at + TERMS) {
      rows = Arrays.copyOf(rows, 2 * rows.length);
    }
    starts.put(pixel, bin, at);
    Arrays.fill(rows, at, at + TERMS, 0);
    double cos = angles.cos()[bin];
    double sin = angles.sin()[bin];
    if (beam != null) {
      beam.dipoles(dipole, x, y, z, cos, sin, signals);
      rows[at + BEAM] = signals[0] - dipole.kelvin(x, y, z);
      rows[at + BEAM + 1] = signals[1] - x;
      rows[at + BEAM + 2] = signals[2] - y;
      rows[at + BEAM + 3] = signals[3] - z;
    }
    if (model.quadrupole()) {
      Quadrupole.signals(x, y, z, cos * cos - sin * sin, 2 * sin * cos, signals);
      System.arraycopy(signals, 0, rows, at + QUADRUPOLE, Quadrupole.MODES);
    }
    if (pickup != null) {
      rows[at + SIDELOBES] =
          sidelobesKelvin(pickup, pixel, bin, x, y, z)
              + pickup.orbitalKelvin(dipole, x, y, z, cos, sin);
    }
    return at;
  }

  private double sidelobesKelvin(Pickup pickup, int pixel, int bin, double x, double y, double z) {
    if (coarsening == 0) {
      return pickup.kelvin(x, y, z, grid.radians(bin));
    }
    long known = coarse.get(pixel, bin >> coarsening);
    if (known != PixelAngleTable.ABSENT) {
      return Double.longBitsToDouble(~known);
    }
    int first = bin >> coarsening << coarsening;
    double psi = (grid.radians(first) + grid.radians(first + (1 << coarsening) - 1)) / 2;
    double kelvin = pickup.kelvin(x, y, z, psi);
    // The table reads 0 as absent, so it holds the inverted bits, which are 0 only for a NaN.
    coarse.put(pixel, bin >> coarsening, ~Double.doubleToLongBits(kelvin));
    return kelvin;
  }
}
