package org.gainsmith.reduction;

import java.util.Arrays;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.sky.Quadrupole;
import org.gainsmith.tod.Samples;
import org.jspecify.annotations.Nullable;

/** Block averages of the templates that a run may do without. */
final class OptionalTemplates {
  private final SignalModel model;
  private final PixelTable table;
  private final int flagMask;
  private final @Nullable SmoothTemplates smooth;
  private final double[] sums = new double[SmoothTemplates.WIDTH];

  /** The good samples of one block, and their pixels' rows. */
  private final int[] good;

  private final int[] rows;
  private boolean hasBeam;
  private boolean hasSidelobes;

  OptionalTemplates(SignalModel model, PixelTable table, int samplesPerBlock, int flagMask) {
    this.model = model;
    this.table = table;
    this.flagMask = flagMask;
    boolean any = model.quadrupole() || !model.beams().isEmpty() || !model.sidelobes().isEmpty();
    smooth = any ? new SmoothTemplates(model, table) : null;
    good = new int[samplesPerBlock];
    rows = new int[samplesPerBlock];
  }

  /** Prepares for one detector and PID; returns whether there is anything to average. */
  boolean start(Samples samples, int detector, OrbitalDipole dipole) {
    hasBeam = model.beams().containsKey(detector);
    hasSidelobes = model.sidelobes().containsKey(detector);
    if (smooth != null) {
      smooth.start(detector, dipole, samples.angles());
    }
    return smooth != null || !model.extraMaps().isEmpty();
  }

  /** Averages one block, all of whose pixels the table holds. */
  void average(Samples samples, int block, double[] doubledAngles, BlockSeries into) {
    int count = into.counts()[block];
    selectGood(samples, block * good.length, count);
    double weight = 1.0 / Math.max(1, count);
    if (smooth != null) {
      sumSmooth(smooth, samples, count);
      if (hasBeam) {
        store(0, SmoothTemplates.DIPOLES, weight, into, 0, block);
      }
      if (model.quadrupole()) {
        int column = model.quadrupoleColumn();
        store(SmoothTemplates.QUADRUPOLE, Quadrupole.MODES, weight, into, column, block);
      }
      if (hasSidelobes) {
        store(SmoothTemplates.SIDELOBES, 1, weight, into, model.sidelobeColumn(), block);
      }
    }
    int[] bins = samples.angleBins();
    for (int map = 0; map < model.extraMaps().size(); map++) {
      int offset = PixelTable.EXTRA_MAPS + 3 * map;
      double sum = 0;
      for (int k = 0; k < count; k++) {
        sum +=
            PixelTable.signal(table.values(), rows[k] + offset, doubledAngles, 2 * bins[good[k]]);
      }
      into.column(model.extraMapColumn() + map)[block] = weight * sum;
    }
  }

  private void selectGood(Samples samples, int first, int count) {
    int[] flags = samples.flags();
    int[] pixels = samples.pixels();
    for (int i = first, found = 0; found < count; i++) {
      int row = (flags[i] & flagMask) == 0 ? table.row(pixels[i]) : PixelTable.MASKED;
      if (row != PixelTable.MASKED) {
        good[found] = i;
        rows[found++] = row;
      }
    }
  }

  private void sumSmooth(SmoothTemplates templates, Samples samples, int count) {
    int[] pixels = samples.pixels();
    int[] bins = samples.angleBins();
    double[] entries = templates.entries();
    Arrays.fill(sums, 0);
    for (int k = 0; k < count; k++) {
      int at = templates.entry(pixels[good[k]], rows[k], bins[good[k]]);
      for (int column = 0; column < SmoothTemplates.WIDTH; column++) {
        sums[column] += entries[at + column];
      }
    }
  }

  private void store(int first, int width, double weight, BlockSeries into, int column, int block) {
    for (int k = 0; k < width; k++) {
      into.column(column + k)[block] = weight * sums[first + k];
    }
  }
}
