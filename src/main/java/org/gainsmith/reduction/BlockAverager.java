package org.gainsmith.reduction;

import java.util.HashMap;
import java.util.Map;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.tod.AngleGrid;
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
  private final Map<AngleGrid, double[]> doubledAngles = new HashMap<>();

  /** The good samples of a batch: their numbers in the PID, and their pixels' rows. */
  private final int[] goodSamples;

  private final int[] goodRows;

  public BlockAverager(SignalModel model, BlockGrid grid, int flagMask) {
    this.model = model;
    this.flagMask = flagMask;
    samplesPerBlock = grid.samplesPerBlock();
    blocksPerBatch = Math.max(1, BATCH_SAMPLES / samplesPerBlock);
    goodSamples = new int[blocksPerBatch * samplesPerBlock];
    goodRows = new int[goodSamples.length];
    table = new PixelTable(model, goodSamples.length);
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
    double[] angles = doubledAngles.computeIfAbsent(samples.angles(), a -> cosinesAndSines(a, 2));
    for (int first = 0; first < blocks; first += blocksPerBatch) {
      int end = Math.min(blocks, first + blocksPerBatch);
      table.makeRoom(goodSamples.length);
      selectGood(samples, first, end, into.counts());
      averageMain(samples, dipole, angles, first, end, into);
      for (int map = 0; map < model.extraMaps().size(); map++) {
        averageExtraMap(map, samples.angleBins(), angles, first, end, into);
      }
    }
  }

  /** Pairs of cos mψ and sin mψ for each bin. */
  static double[] cosinesAndSines(AngleGrid grid, int multiple) {
    double[] pairs = new double[2 * grid.bins()];
    for (int bin = 0; bin < grid.bins(); bin++) {
      pairs[2 * bin] = Math.cos(multiple * grid.radians(bin));
      pairs[2 * bin + 1] = Math.sin(multiple * grid.radians(bin));
    }
    return pairs;
  }

  private void selectGood(Samples samples, int firstBlock, int endBlock, int[] counts) {
    int[] flags = samples.flags();
    int[] pixels = samples.pixels();
    int good = 0;
    for (int block = firstBlock; block < endBlock; block++) {
      int before = good;
      int end = Math.min(samples.count(), (block + 1) * samplesPerBlock);
      for (int i = block * samplesPerBlock; i < end; i++) {
        if ((flags[i] & flagMask) == 0) {
          int row = table.row(pixels[i]);
          goodSamples[good] = i;
          goodRows[good] = row;
          good += ~row >>> 31;
        }
      }
      counts[block] = good - before;
    }
  }

  /** The dipoles, the sky and the data. What is linear in the direction is left to the block. */
  private void averageMain(
      Samples samples,
      OrbitalDipole dipole,
      double[] angles,
      int first,
      int end,
      BlockSeries into) {
    double[] values = table.values();
    double[] signal = samples.signal();
    int[] bins = samples.angleBins();
    double[][] columns = into.columns();
    int good = 0;
    for (int block = first; block < end; block++) {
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
        sky += stokes(values, row + PixelTable.SKY, angles, angle);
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

  private void averageExtraMap(
      int map, int[] bins, double[] angles, int first, int end, BlockSeries into) {
    double[] column = into.column(model.firstExtraMapColumn() + map);
    int offset = PixelTable.EXTRA_MAPS + 3 * map;
    int good = 0;
    for (int block = first; block < end; block++) {
      int count = into.counts()[block];
      double sum = 0;
      for (int last = good + count; good < last; good++) {
        sum += stokes(table.values(), goodRows[good] + offset, angles, 2 * bins[goodSamples[good]]);
      }
      column[block] = count == 0 ? 0 : sum / count;
    }
  }

  private static double stokes(double[] values, int at, double[] angles, int angle) {
    return values[at] + values[at + 1] * angles[angle] + values[at + 2] * angles[angle + 1];
  }
}
