package org.gainsmith.signal;

import org.gainsmith.signal.SignalModel.Pickup;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.sky.Quadrupole;
import org.gainsmith.sky.beam.BeamMoments;
import org.gainsmith.tod.AngleGrid;
import org.jspecify.annotations.Nullable;

/** Works out every template of a {@link SignalModel} for one pixel and angle bin. */
final class PointingSignals {
  /** Sidelobes have no structure below 2°, so a finer grid of ψ is coarsened to about this. */
  private static final int SIDELOBE_ANGLE_BINS = 4096;

  private static final int MOST_PICKUPS = 1 << 16;

  private final SignalModel model;
  private final TemplateLayout layout;
  private final PixelTable table;
  private final AngleTables singleAngles = new AngleTables(1);
  private final double[] doubledAngle = new double[2];
  private final double[] signals = new double[Quadrupole.MODES];

  /** The sidelobes at the coarser angles met so far; unused if the angles are coarse already. */
  private final PixelAngleTable coarse = new PixelAngleTable();

  private @Nullable BeamMoments beam;
  private @Nullable Pickup pickup;
  private OrbitalDipole dipole = OrbitalDipole.of(new double[3], 1);
  private AngleGrid grid = AngleGrid.FINE;
  private double[] angles = new double[0];
  private int coarsening;

  PointingSignals(SignalModel model) {
    this.model = model;
    layout = model.layout();
    table = new PixelTable(model, 1);
  }

  /** Starts on one detector and PID. */
  void start(int detector, OrbitalDipole dipole, AngleGrid grid) {
    this.dipole = dipole;
    this.grid = grid;
    beam = model.beams().get(detector);
    pickup = model.sidelobes().get(detector);
    angles = singleAngles.of(grid);
    coarsening = 31 - Integer.numberOfLeadingZeros(Math.max(1, grid.bins() / SIDELOBE_ANGLE_BINS));
    coarse.clear();
  }

  /** Writes the templates in the order of their columns; returns false if the pixel is masked. */
  boolean evaluate(int pixel, int bin, double[] out, int at) {
    table.makeRoom(1);
    int row = table.findOrFill(pixel);
    if (row == PixelTable.MASKED) {
      return false;
    }
    double[] values = table.values();
    double x = values[row];
    double y = values[row + 1];
    double z = values[row + 2];
    double cos = angles[2 * bin];
    double sin = angles[2 * bin + 1];
    doubledAngle[0] = cos * cos - sin * sin;
    doubledAngle[1] = 2 * sin * cos;
    if (beam == null) {
      out[at + TemplateLayout.ORBITAL] = dipole.kelvin(x, y, z);
      System.arraycopy(values, row, out, at + TemplateLayout.SOLAR_X, 3);
    } else {
      beam.dipoles(dipole, x, y, z, cos, sin, signals);
      System.arraycopy(signals, 0, out, at, TemplateLayout.DIPOLE_COLUMNS);
    }
    if (layout.sky()) {
      out[at + TemplateLayout.SKY] =
          PixelTable.signal(values, row + PixelTable.SKY, doubledAngle, 0);
    }
    if (layout.quadrupole()) {
      Quadrupole.signals(x, y, z, doubledAngle[0], doubledAngle[1], signals);
      System.arraycopy(signals, 0, out, at + layout.firstQuadrupoleColumn(), Quadrupole.MODES);
    }
    if (layout.sidelobes()) {
      out[at + layout.sidelobeColumn()] = sidelobesKelvin(pixel, bin, x, y, z);
    }
    for (int map = 0; map < layout.extraMaps(); map++) {
      out[at + layout.firstExtraMapColumn() + map] =
          PixelTable.signal(values, row + PixelTable.EXTRA_MAPS + 3 * map, doubledAngle, 0);
    }
    return true;
  }

  private double sidelobesKelvin(int pixel, int bin, double x, double y, double z) {
    if (pickup == null) {
      return 0;
    }
    if (coarsening == 0) {
      return pickup.kelvin(x, y, z, grid.radians(bin));
    }
    int first = bin >> coarsening << coarsening;
    long known = coarse.get(pixel, bin >> coarsening);
    if (known != PixelAngleTable.ABSENT) {
      return Double.longBitsToDouble(~known);
    }
    if (coarse.size() == MOST_PICKUPS) {
      coarse.clear();
    }
    double psi = (grid.radians(first) + grid.radians(first + (1 << coarsening) - 1)) / 2;
    double kelvin = pickup.kelvin(x, y, z, psi);
    // The table reads 0 as absent, so it holds the inverted bits, which are 0 only for a NaN.
    coarse.put(pixel, bin >> coarsening, ~Double.doubleToLongBits(kelvin));
    return kelvin;
  }
}
