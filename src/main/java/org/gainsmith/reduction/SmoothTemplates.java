package org.gainsmith.reduction;

import org.gainsmith.reduction.SignalModel.Pickup;
import org.gainsmith.sky.BeamMoments;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.sky.Quadrupole;
import org.gainsmith.tod.AngleGrid;
import org.jspecify.annotations.Nullable;

/**
 * The templates that are costly functions of the pointing: the dipoles through a beam, the EE
 * quadrupole and the sidelobes. A PID passes each pixel at nearly the same angle on every circle,
 * so they are worked out once for each pair of pixel and angle bin, and remembered.
 */
final class SmoothTemplates {
  // An entry holds the orbital dipole and x, y and z, then the quadrupole, then the sidelobes.
  static final int DIPOLES = 4;
  static final int QUADRUPOLE = DIPOLES;
  static final int SIDELOBES = QUADRUPOLE + Quadrupole.MODES;
  static final int WIDTH = SIDELOBES + 1;

  private static final int CAPACITY = 1 << 15;

  /** No more than a row is long, so that a row's start plus the angle's number is a slot. */
  private static final int ANGLES_PER_PIXEL = 4;

  /** Sidelobes have no structure below 2°, and take finer angles than these as one. */
  private static final int SIDELOBE_ANGLE_BINS = 4096;

  private final SignalModel model;
  private final PixelTable table;
  private final AngleTables singleAngles = new AngleTables(1);
  private final double[] signals = new double[Quadrupole.MODES];

  /** For a row of the table and an angle, the entry to try; its key says whether it still fits. */
  private final char[] guesses;

  private final long[] keys = new long[CAPACITY];
  private final double[] entries = new double[CAPACITY * WIDTH];
  private int held;

  private @Nullable BeamMoments beam;
  private @Nullable Pickup pickup;
  private OrbitalDipole dipole = OrbitalDipole.of(new double[3], 1);
  private AngleGrid grid = AngleGrid.FINE;
  private double[] angles = new double[0];
  private int coarsening;

  SmoothTemplates(SignalModel model, PixelTable table) {
    this.model = model;
    this.table = table;
    guesses = new char[table.values().length];
  }

  /** Forgets the last detector and PID. */
  void start(int detector, OrbitalDipole dipole, AngleGrid grid) {
    this.dipole = dipole;
    this.grid = grid;
    beam = model.beams().get(detector);
    pickup = model.sidelobes().get(detector);
    angles = singleAngles.of(grid);
    coarsening = 31 - Integer.numberOfLeadingZeros(Math.max(1, grid.bins() / SIDELOBE_ANGLE_BINS));
    held = 0;
  }

  double[] entries() {
    return entries;
  }

  /**
   * Where the entry for a pixel, which has this row in the table, starts in {@link #entries}. It is
   * valid until the next call.
   */
  int entry(int pixel, int row, int bin) {
    int slot = row + ((bin >> coarsening) & (ANGLES_PER_PIXEL - 1));
    long key = (long) pixel << 32 | bin;
    int entry = guesses[slot];
    if (entry >= held || keys[entry] != key) {
      held %= CAPACITY;
      boolean near = entry < held && keys[entry] >> coarsening == key >> coarsening;
      fill(held * WIDTH, row, bin, near ? entry * WIDTH : -1);
      entry = held++;
      keys[entry] = key;
      guesses[slot] = (char) entry;
    }
    return entry * WIDTH;
  }

  /** Takes the sidelobes from the entry at {@code near}, if that is not negative. */
  private void fill(int at, int row, int bin, int near) {
    double x = table.values()[row];
    double y = table.values()[row + 1];
    double z = table.values()[row + 2];
    double cos = angles[2 * bin];
    double sin = angles[2 * bin + 1];
    if (beam != null) {
      beam.dipoles(dipole, x, y, z, cos, sin, signals);
      System.arraycopy(signals, 0, entries, at, DIPOLES);
    }
    if (model.quadrupole()) {
      Quadrupole.signals(x, y, z, cos * cos - sin * sin, 2 * sin * cos, signals);
      System.arraycopy(signals, 0, entries, at + QUADRUPOLE, Quadrupole.MODES);
    }
    if (pickup != null) {
      int first = bin >> coarsening << coarsening;
      double psi = (grid.radians(first) + grid.radians(first + (1 << coarsening) - 1)) / 2;
      entries[at + SIDELOBES] = near < 0 ? pickup.kelvin(x, y, z, psi) : entries[near + SIDELOBES];
    }
  }
}
