package org.gainsmith.signal;

import java.util.Arrays;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.tod.Samples;

/**
 * All templates, when some are costly functions of the pointing. A PID passes each pixel at nearly
 * the same angle on every circle, so they are worked out once for each pair of pixel and angle bin.
 */
final class TemplatesByPointing implements TemplateTable {
  /** Columns that one loop sums, each in a register. */
  private static final int GROUP = 6;

  /** The table is emptied at this size: a scan with so many pairs hardly repeats them. */
  private static final int MOST_PAIRS = 1 << 16;

  private final PointingSignals signals;
  private final int templates;
  private final int width;
  private Samples samples = new Samples();

  /** Where each pair's templates start in {@link #values}, or −1 if it is masked. */
  private final PixelAngleTable starts = new PixelAngleTable();

  /** A row for each pair, after a first row that holds the block's averages. */
  private double[] values;

  private int used;

  TemplatesByPointing(SignalModel model) {
    signals = new PointingSignals(model);
    templates = model.layout().dataColumn();
    width = -Math.floorDiv(-templates, GROUP) * GROUP;
    values = new double[width];
  }

  @Override
  public void start(Samples samples, int detector, OrbitalDipole dipole) {
    this.samples = samples;
    signals.start(detector, dipole, samples.angles());
    forget();
  }

  private void forget() {
    starts.clear();
    used = width;
  }

  @Override
  public void locate(int first, int length, int flagMask, int[] places) {
    if (starts.size() > MOST_PAIRS) {
      forget();
    }
    for (int k = 0; (k = findKnown(first, k, length, flagMask, places)) < length; k++) {
      places[k] = add(samples.pixels()[first + k], samples.angleBins()[first + k]);
    }
  }

  /**
   * Returns the first k whose pair is not in the table. The caller adds it: a call within this loop
   * would make the compiler keep its variables in memory.
   */
  private int findKnown(int first, int from, int to, int flagMask, int[] places) {
    int[] flags = samples.flags();
    int[] pixels = samples.pixels();
    int[] bins = samples.angleBins();
    for (int k = from; k < to; k++) {
      int i = first + k;
      int start = (flags[i] & flagMask) == 0 ? (int) starts.get(pixels[i], bins[i]) : -1;
      if (start == PixelAngleTable.ABSENT) {
        return k;
      }
      places[k] = start;
    }
    return to;
  }

  private int add(int pixel, int bin) {
    if (values.length < used + width) {
      values = Arrays.copyOf(values, 2 * values.length);
    }
    int start = signals.evaluate(pixel, bin, values, used) ? used : -1;
    used += start > 0 ? width : 0;
    starts.put(pixel, bin, start);
    return start;
  }

  @Override
  public void average(int first, int[] places, int from, int to, BlockSeries into, int block) {
    double[] signal = samples.signal();
    int count = 0;
    double data = 0;
    for (int k = from; k < to; k++) {
      if (places[k] > 0) {
        data += signal[first + k];
        places[from + count++] = places[k];
      }
    }
    double weight = 1.0 / Math.max(1, count);
    for (int column = 0; column < templates; column += GROUP) {
      averageGroup(places, from, from + count, column, weight);
    }
    double[][] columns = into.columns();
    for (int column = 0; column < templates; column++) {
      columns[column][block] = values[column];
    }
    into.data()[block] = weight * data;
    into.counts()[block] = count;
  }

  private void averageGroup(int[] places, int from, int to, int column, double weight) {
    double[] values = this.values;
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    double e = 0;
    double f = 0;
    for (int k = from; k < to; k++) {
      int at = places[k] + column;
      f += values[at + 5];
      a += values[at];
      b += values[at + 1];
      c += values[at + 2];
      d += values[at + 3];
      e += values[at + 4];
    }
    values[column] = weight * a;
    values[column + 1] = weight * b;
    values[column + 2] = weight * c;
    values[column + 3] = weight * d;
    values[column + 4] = weight * e;
    values[column + 5] = weight * f;
  }

  @Override
  public void sum(int first, int[] places, int length, double[] amplitudes, double[] out) {
    for (int k = 0; k < length; k++) {
      out[k] = places[k] > 0 ? 0 : Double.NaN;
    }
    for (int column = 0; column < templates; column++) {
      double amplitude = amplitudes[column];
      if (amplitude != 0) {
        for (int k = 0; k < length; k++) {
          out[k] += amplitude * values[Math.max(0, places[k]) + column];
        }
      }
    }
  }
}
