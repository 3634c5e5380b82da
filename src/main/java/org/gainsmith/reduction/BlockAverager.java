package org.gainsmith.reduction;

import org.gainsmith.noise.BlockGrid;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.tod.Samples;

/**
 * Averages the data and the templates over the very same good samples of each block. It works
 * through a PID in batches that stay in the first-level cache, allocates nothing per sample, and
 * serves one thread. With one sample per block it gives the templates of each sample.
 */
public final class BlockAverager {
  private static final int BATCH_SAMPLES = 1024;

  private final SignalModel model;
  private final int samplesPerBlock;
  private final int blocksPerBatch;
  private final int flagMask;
  private final PixelTable table;
  private final Batch batch;
  private final OptionalTemplates optional;
  private final AngleTables doubledAngles = new AngleTables(2);

  public BlockAverager(SignalModel model, BlockGrid grid, int flagMask) {
    this.model = model;
    this.flagMask = flagMask;
    samplesPerBlock = grid.samplesPerBlock();
    blocksPerBatch = Math.max(1, BATCH_SAMPLES / samplesPerBlock);
    batch = new Batch(blocksPerBatch * samplesPerBlock);
    table = new PixelTable(model, batch.rows.length);
    optional = new OptionalTemplates(model, table.values(), batch, doubledAngles);
  }

  /**
   * Fills {@code into} with the averages of one detector's samples in one PID.
   *
   * @param detector its index in the band
   */
  public void average(
      Samples samples, int detector, double[] velocityMetresPerSecond, BlockSeries into) {
    int blocks = -Math.floorDiv(-samples.count(), samplesPerBlock);
    into.reset(model.columns(), blocks);
    OrbitalDipole dipole = OrbitalDipole.of(velocityMetresPerSecond, model.quadrupoleFactor());
    double[] angles = doubledAngles.of(samples.angles());
    for (int first = 0; first < blocks; first += blocksPerBatch) {
      batch.firstBlock = first;
      batch.endBlock = Math.min(blocks, first + blocksPerBatch);
      table.makeRoom(batch.rows.length);
      selectGood(samples, into.counts());
      averageMain(samples, dipole, angles, into);
      optional.average(samples, detector, dipole, into);
    }
  }

  private void selectGood(Samples samples, int[] counts) {
    int[] goodSamples = batch.samples;
    int[] goodRows = batch.rows;
    int[] flags = samples.flags();
    int[] pixels = samples.pixels();
    int good = 0;
    for (int block = batch.firstBlock; block < batch.endBlock; block++) {
      int before = good;
      int end = Math.min(samples.count(), (block + 1) * samplesPerBlock);
      for (int i = block * samplesPerBlock; i < end; i++) {
        if ((flags[i] & flagMask) == 0) {
          int row = table.row(pixels[i]);
          goodSamples[good] = i;
          goodRows[good] = row;
          good += ~row >>> 31; // One unless masked, without a branch.
        }
      }
      counts[block] = good - before;
    }
  }

  /** The dipoles, the sky and the data. What is linear in the direction is left to the block. */
  private void averageMain(
      Samples samples, OrbitalDipole dipole, double[] angles, BlockSeries into) {
    int[] goodSamples = batch.samples;
    int[] goodRows = batch.rows;
    double[] values = table.values();
    double[] signal = samples.signal();
    int[] bins = samples.angleBins();
    double[][] columns = into.columns();
    int good = 0;
    for (int block = batch.firstBlock; block < batch.endBlock; block++) {
      int count = into.counts()[block];
      double sumX = 0;
      double sumY = 0;
      double sumZ = 0;
      double nonlinear = 0;
      double sky = 0;
      double data = 0;
      for (int last = good + count; good < last; good++) {
        int row = goodRows[good];
        int i = goodSamples[good];
        int angle = 2 * bins[i];
        double x = values[row];
        double y = values[row + 1];
        double z = values[row + 2];
        sumX += x;
        sumY += y;
        sumZ += z;
        nonlinear += dipole.nonlinearKelvin(x, y, z);
        sky += PixelTable.signal(values, row + PixelTable.SKY, angles, angle);
        data += signal[i];
      }
      double weight = count == 0 ? 0 : 1.0 / count;
      double linear = dipole.linearKelvin(weight * sumX, weight * sumY, weight * sumZ);
      columns[0][block] = count == 0 ? 0 : linear + weight * nonlinear;
      columns[1][block] = weight * sumX;
      columns[2][block] = weight * sumY;
      columns[3][block] = weight * sumZ;
      // Without a sky map, the data then take this column.
      columns[4][block] = weight * sky;
      columns[columns.length - 1][block] = weight * data;
    }
  }
}
