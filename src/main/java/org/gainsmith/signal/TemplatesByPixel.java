package org.gainsmith.signal;

import static org.gainsmith.signal.TemplateLayout.ORBITAL;
import static org.gainsmith.signal.TemplateLayout.SKY;
import static org.gainsmith.signal.TemplateLayout.SOLAR_X;
import static org.gainsmith.signal.TemplateLayout.SOLAR_Y;
import static org.gainsmith.signal.TemplateLayout.SOLAR_Z;

import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.tod.Samples;

/** The dipoles of a pencil beam and the sky, which are cheap to work out from a pixel's row. */
final class TemplatesByPixel implements TemplateTable {
  private final PixelTable table;
  private final AngleTables doubledAngles = new AngleTables(2);
  private Samples samples = new Samples();
  private OrbitalDipole dipole = OrbitalDipole.of(new double[3], 1);
  private double[] angles = new double[0];

  TemplatesByPixel(SignalModel model, int batch) {
    table = new PixelTable(model, batch);
  }

  @Override
  public void start(Samples samples, int detector, OrbitalDipole dipole) {
    this.samples = samples;
    this.dipole = dipole;
    angles = doubledAngles.of(samples.angles());
  }

  @Override
  public void locate(int first, int length, int flagMask, int[] places) {
    table.makeRoom(length);
    for (int k = 0; (k = findKnown(first, k, length, flagMask, places)) < length; k++) {
      places[k] = table.findOrFill(samples.pixels()[first + k]);
    }
  }

  /**
   * Returns the first k whose pixel is not in the table. The caller adds it: a call within this
   * loop would make the compiler keep its variables in memory.
   */
  private int findKnown(int first, int from, int to, int flagMask, int[] places) {
    int[] flags = samples.flags();
    int[] pixels = samples.pixels();
    PixelTable table = this.table;
    for (int k = from; k < to; k++) {
      int row =
          (flags[first + k] & flagMask) == 0 ? table.row(pixels[first + k]) : PixelTable.MASKED;
      if (row == PixelTable.ABSENT) {
        return k;
      }
      places[k] = row;
    }
    return to;
  }

  @Override
  public void average(int first, int[] places, int from, int to, BlockSeries into, int block) {
    int[] bins = samples.angleBins();
    double[] signal = samples.signal();
    double[] values = table.values();
    double[] angles = this.angles;
    OrbitalDipole dipole = this.dipole;
    int count = 0;
    double sumX = 0;
    double sumY = 0;
    double sumZ = 0;
    double nonlinear = 0;
    double sky = 0;
    double data = 0;
    for (int k = from; k < to; k++) {
      int row = places[k];
      if (row > 0) {
        sky += PixelTable.signal(values, row + PixelTable.SKY, angles, 2 * bins[first + k]);
        double x = values[row];
        double y = values[row + 1];
        double z = values[row + 2];
        sumX += x;
        sumY += y;
        sumZ += z;
        nonlinear += dipole.nonlinearKelvin(x, y, z);
        data += signal[first + k];
        count++;
      }
    }
    double weight = count == 0 ? 0 : 1.0 / count;
    // What is linear in the direction is applied to the sums.
    double linear = dipole.linearKelvin(weight * sumX, weight * sumY, weight * sumZ);
    double[][] columns = into.columns();
    columns[ORBITAL][block] = count == 0 ? 0 : linear + weight * nonlinear;
    columns[SOLAR_X][block] = weight * sumX;
    columns[SOLAR_Y][block] = weight * sumY;
    columns[SOLAR_Z][block] = weight * sumZ;
    // Without a sky map this is the data's column, which the next line overwrites.
    columns[SKY][block] = weight * sky;
    into.data()[block] = weight * data;
    into.counts()[block] = count;
  }

  @Override
  public void sum(int first, int[] places, int length, double[] amplitudes, double[] out) {
    int[] bins = samples.angleBins();
    double[] values = table.values();
    double sky = amplitudes.length > SKY ? amplitudes[SKY] : 0;
    for (int k = 0; k < length; k++) {
      int row = places[k];
      if (row > 0) {
        double x = values[row];
        double y = values[row + 1];
        double z = values[row + 2];
        out[k] =
            amplitudes[ORBITAL] * dipole.kelvin(x, y, z)
                + (amplitudes[SOLAR_X] * x + amplitudes[SOLAR_Y] * y + amplitudes[SOLAR_Z] * z)
                + sky
                    * PixelTable.signal(values, row + PixelTable.SKY, angles, 2 * bins[first + k]);
      } else {
        out[k] = Double.NaN;
      }
    }
  }
}
