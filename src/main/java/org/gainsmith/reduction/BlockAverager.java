package org.gainsmith.reduction;

import org.gainsmith.noise.BlockGrid;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.tod.Samples;

/**
 * Averages the data and the templates over the very same good samples of each block. It allocates
 * nothing per sample, and serves one thread. With one sample per block it gives the templates of
 * each sample.
 */
public final class BlockAverager {
  private final SignalModel model;
  private final int samplesPerBlock;
  private final int flagMask;
  private final PixelTable table;
  private final OptionalTemplates optional;
  private final AngleTables doubledAngles = new AngleTables(2);

  public BlockAverager(SignalModel model, BlockGrid grid, int flagMask) {
    this.model = model;
    this.flagMask = flagMask;
    samplesPerBlock = grid.samplesPerBlock();
    table = new PixelTable(model, samplesPerBlock);
    optional = new OptionalTemplates(model, table, samplesPerBlock, flagMask);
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
    boolean anyOptional = optional.start(samples, detector, dipole);
    for (int block = 0; block < blocks; block++) {
      while (!averageMain(samples, block, dipole, angles, into)) {
        meetPixels(samples, block);
      }
      if (anyOptional) {
        optional.average(samples, block, angles, into);
      }
    }
  }

  /**
   * One block's dipoles, sky and data; what is linear in the direction is applied to the sums.
   * Returns false on meeting a new pixel: a call in this loop would cost it its registers.
   */
  private boolean averageMain(
      Samples samples, int block, OrbitalDipole dipole, double[] angles, BlockSeries into) {
    int[] flags = samples.flags();
    int[] pixels = samples.pixels();
    int[] bins = samples.angleBins();
    double[] signal = samples.signal();
    double[] values = table.values();
    int count = 0;
    double sumX = 0;
    double sumY = 0;
    double sumZ = 0;
    double nonlinear = 0;
    double sky = 0;
    double data = 0;
    for (int i = block * samplesPerBlock, end = end(samples, block); i < end; i++) {
      if ((flags[i] & flagMask) != 0) {
        continue;
      }
      int row = table.row(pixels[i]);
      if (row > PixelTable.ABSENT) {
        sky += PixelTable.signal(values, row + PixelTable.SKY, angles, 2 * bins[i]);
        double x = values[row];
        double y = values[row + 1];
        double z = values[row + 2];
        sumX += x;
        sumY += y;
        sumZ += z;
        nonlinear += dipole.nonlinearKelvin(x, y, z);
        data += signal[i];
        count++;
      } else if (row == PixelTable.ABSENT) {
        return false;
      }
    }
    double weight = count == 0 ? 0 : 1.0 / count;
    double linear = dipole.linearKelvin(weight * sumX, weight * sumY, weight * sumZ);
    double[][] columns = into.columns();
    columns[0][block] = count == 0 ? 0 : linear + weight * nonlinear;
    columns[1][block] = weight * sumX;
    columns[2][block] = weight * sumY;
    columns[3][block] = weight * sumZ;
    // Without a sky map, the data then take this column.
    columns[4][block] = weight * sky;
    columns[columns.length - 1][block] = weight * data;
    into.counts()[block] = count;
    return true;
  }

  private void meetPixels(Samples samples, int block) {
    table.makeRoom(samplesPerBlock);
    for (int i = block * samplesPerBlock, end = end(samples, block); i < end; i++) {
      if ((samples.flags()[i] & flagMask) == 0) {
        table.meet(samples.pixels()[i]);
      }
    }
  }

  private int end(Samples samples, int block) {
    return Math.min(samples.count(), (block + 1) * samplesPerBlock);
  }
}
