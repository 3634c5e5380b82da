package org.gainsmith.reduction;

import java.util.Arrays;
import org.gainsmith.reduction.SignalModel.Pickup;
import org.gainsmith.sky.BeamMoments;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.sky.Quadrupole;
import org.gainsmith.tod.AngleGrid;
import org.gainsmith.tod.Samples;

/** Block averages of the templates that a run may do without, each in a loop of its own. */
final class OptionalTemplates {
  /** Sidelobes have no structure below 2°, so samples this close are evaluated as one. */
  private static final double SIDELOBE_STEP_RADIANS = Math.toRadians(0.75);

  private final SignalModel model;
  private final double[] values;
  private final Batch batch;
  private final AngleTables doubledAngles;
  private final AngleTables singleAngles = new AngleTables(1);
  private final double[] signals = new double[Quadrupole.MODES];
  private final double[] sums = new double[Quadrupole.MODES];

  /** Reads the batch's rows from the {@code values} of a {@link PixelTable}. */
  OptionalTemplates(SignalModel model, double[] values, Batch batch, AngleTables doubledAngles) {
    this.model = model;
    this.values = values;
    this.batch = batch;
    this.doubledAngles = doubledAngles;
  }

  boolean any(int detector) {
    return model.columns() > model.quadrupoleColumn() + 1 || model.beams().containsKey(detector);
  }

  void average(Samples samples, int detector, OrbitalDipole dipole, BlockSeries into) {
    BeamMoments beam = model.beams().get(detector);
    if (beam != null) {
      averageBeamDipoles(samples, beam, dipole, into);
    }
    if (model.quadrupole()) {
      averageQuadrupole(samples, into);
    }
    Pickup pickup = model.sidelobes().get(detector);
    if (pickup != null) {
      averageSidelobes(samples, pickup, into);
    }
    for (int map = 0; map < model.extraMaps().size(); map++) {
      averageExtraMap(samples, map, into);
    }
  }

  /** Replaces the pencil beam's dipoles. */
  private void averageBeamDipoles(
      Samples samples, BeamMoments beam, OrbitalDipole dipole, BlockSeries into) {
    double[] angles = singleAngles.of(samples.angles());
    int[] bins = samples.angleBins();
    int good = 0;
    for (int block = batch.firstBlock; block < batch.endBlock; block++) {
      for (int end = good + into.counts()[block]; good < end; good++) {
        int row = batch.rows[good];
        int angle = 2 * bins[batch.samples[good]];
        beam.dipoles(
            dipole,
            values[row],
            values[row + 1],
            values[row + 2],
            angles[angle],
            angles[angle + 1],
            signals);
        accumulate();
      }
      store(into, 0, 4, block);
    }
  }

  private void averageQuadrupole(Samples samples, BlockSeries into) {
    double[] angles = doubledAngles.of(samples.angles());
    int[] bins = samples.angleBins();
    int good = 0;
    for (int block = batch.firstBlock; block < batch.endBlock; block++) {
      for (int end = good + into.counts()[block]; good < end; good++) {
        int row = batch.rows[good];
        int angle = 2 * bins[batch.samples[good]];
        Quadrupole.signals(
            values[row],
            values[row + 1],
            values[row + 2],
            angles[angle],
            angles[angle + 1],
            signals);
        accumulate();
      }
      store(into, model.quadrupoleColumn(), Quadrupole.MODES, block);
    }
  }

  private void averageSidelobes(Samples samples, Pickup pickup, BlockSeries into) {
    AngleGrid grid = samples.angles();
    int[] bins = samples.angleBins();
    int maxBins = (int) (SIDELOBE_STEP_RADIANS / (2 * Math.PI) * grid.bins());
    int good = 0;
    for (int block = batch.firstBlock; block < batch.endBlock; block++) {
      int end = good + into.counts()[block];
      while (good < end) {
        int firstRow = batch.rows[good];
        int firstBin = bins[batch.samples[good]];
        int count = 0;
        long binSum = 0;
        double x = 0;
        double y = 0;
        double z = 0;
        do {
          int row = batch.rows[good];
          x += values[row];
          y += values[row + 1];
          z += values[row + 2];
          binSum += bins[batch.samples[good]];
          count++;
          good++;
        } while (good < end
            && Math.abs(bins[batch.samples[good]] - firstBin) <= maxBins
            && isNear(firstRow, batch.rows[good]));
        double psi = 2 * Math.PI * ((double) binSum / count + grid.offset()) / grid.bins();
        double scale = 1 / Math.sqrt(x * x + y * y + z * z);
        sums[0] += count * pickup.kelvin(scale * x, scale * y, scale * z, psi);
      }
      store(into, model.sidelobeColumn(), 1, block);
    }
  }

  /** Near a pole ψ turns with the longitude, which the test of ψ catches. */
  private boolean isNear(int row, int other) {
    double cosine =
        values[row] * values[other]
            + values[row + 1] * values[other + 1]
            + values[row + 2] * values[other + 2];
    return cosine > 1 - SIDELOBE_STEP_RADIANS * SIDELOBE_STEP_RADIANS / 2;
  }

  private void averageExtraMap(Samples samples, int map, BlockSeries into) {
    double[] angles = doubledAngles.of(samples.angles());
    int[] bins = samples.angleBins();
    int offset = PixelTable.EXTRA_MAPS + 3 * map;
    int good = 0;
    for (int block = batch.firstBlock; block < batch.endBlock; block++) {
      double sum = 0;
      for (int end = good + into.counts()[block]; good < end; good++) {
        int angle = 2 * bins[batch.samples[good]];
        sum += PixelTable.signal(values, batch.rows[good] + offset, angles, angle);
      }
      sums[0] = sum;
      store(into, model.extraMapColumn() + map, 1, block);
    }
  }

  private void accumulate() {
    for (int k = 0; k < Quadrupole.MODES; k++) {
      sums[k] += signals[k];
    }
  }

  private void store(BlockSeries into, int firstColumn, int columns, int block) {
    double weight = 1.0 / Math.max(1, into.counts()[block]);
    for (int k = 0; k < columns; k++) {
      into.column(firstColumn + k)[block] = weight * sums[k];
    }
    Arrays.fill(sums, 0);
  }
}
