package org.gainsmith.signal;

import static org.gainsmith.signal.PixelTable.I;
import static org.gainsmith.signal.PixelTable.SKY;
import static org.gainsmith.signal.PixelTable.X;
import static org.gainsmith.signal.PixelTable.Y;
import static org.gainsmith.signal.PixelTable.Z;

import java.util.Arrays;
import java.util.BitSet;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.tod.Samples;

/**
 * The dipoles of a pencil beam and the maps, which are cheap to work out from a pixel's row. What a
 * block's averages owe to the pixels alone is kept, for a next detector that has the same pixels.
 */
final class TemplatesByPixel implements TemplateTable {
  // What is kept of a block: the means of x, y, z and the sky's I as in a row, then these.
  private static final int ORBITAL = SKY + I + 1;
  private static final int COUNT = ORBITAL + 1;
  private static final int KEPT = COUNT + 1;

  private final int nside;
  private final TemplateLayout layout;
  private final PixelTable table;
  private final PixelPlaces pixelPlaces;
  private final AngleTables doubledAngles = new AngleTables(2);
  private int sampleCount;
  private int[] pixels = new int[0];
  private int[] bins = new int[0];
  private int[] flags = new int[0];
  private double[] signal = new double[0];
  private OrbitalDipole dipole = OrbitalDipole.of(new double[3], 1);
  private double[] angles = new double[0];
  private double[] kept = new double[0];

  /** The kept blocks that another detector with the same pixels and velocity can use. */
  private final BitSet usable = new BitSet();

  // Of the batch last located.
  private final BitSet flagged = new BitSet();
  private boolean samePixels;

  // Of the block last summed.
  private double polarisedSum;
  private double dataSum;

  TemplatesByPixel(SignalModel model) {
    nside = model.nside();
    layout = model.layout();
    table = new PixelTable(model);
    pixelPlaces = new PixelPlaces(new Healpix(nside), table);
  }

  /** The rows of the {@link PixelTable}, to which the places refer. */
  double[] rows() {
    return table.rows();
  }

  @Override
  public void start(Samples samples, int detector, OrbitalDipole dipole) {
    if (!Arrays.equals(dipole.beta(), this.dipole.beta())) {
      usable.clear();
    }
    pixelPlaces.start();
    sampleCount = samples.count();
    pixels = samples.pixels();
    bins = samples.angleBins();
    flags = samples.flags();
    signal = samples.signal();
    this.dipole = dipole;
    angles = doubledAngles.of(samples.angles());
  }

  @Override
  public void locate(int first, int length, int flagMask, int[] places) {
    samePixels = pixelPlaces.locate(pixels, first, length, places);
    flagged.clear();
    // Flags seldom change, and the search for the next change is made with vector instructions.
    for (int from = first, end = first + length, to; from < end; from = to) {
      int equal = Arrays.mismatch(flags, from, end - 1, flags, from + 1, end);
      to = equal < 0 ? end : from + equal + 1;
      if ((flags[from] & flagMask) != 0) {
        flagged.set(from - first, to - first);
        Arrays.fill(places, from - first, to - first, PixelPlaces.NONE);
      }
    }
    for (int k = 0; pixelPlaces.metNonPixel() && k < length; k++) {
      if (places[k] == PixelPlaces.NONE && !flagged.get(k)) {
        throw new BadInputException(
            "there is no pixel " + pixels[first + k] + " at nside " + nside);
      }
    }
  }

  @Override
  public void average(int first, int[] places, int length, int samplesPerBlock, BlockSeries into) {
    if (kept.length < KEPT * into.blocks()) {
      kept = Arrays.copyOf(kept, 2 * KEPT * into.blocks());
    }
    int firstBlock = first / samplesPerBlock;
    int block = firstBlock;
    int nextFlagged = flagged.nextSetBit(0);
    for (int from = 0; from < length; from += samplesPerBlock, block++) {
      int to = Math.min(length, from + samplesPerBlock);
      // Another detector may have other flags, or a last block of another length.
      boolean ownBlock = (nextFlagged >= 0 && nextFlagged < to) || first + to == sampleCount;
      if (ownBlock) {
        nextFlagged = flagged.nextSetBit(to);
      }
      if (ownBlock || !samePixels || !usable.get(block)) {
        sumAll(first, places, from, to, KEPT * block);
        usable.set(block, !ownBlock);
      } else if (kept[KEPT * block + COUNT] > 0) {
        sumPolarisedAndData(first, places, from, to);
      }
      write(into, block);
    }
    for (int map = 0; map < layout.extraMaps(); map++) {
      double[] column = into.column(layout.firstExtraMapColumn() + map);
      for (int from = 0, t = firstBlock; from < length; from += samplesPerBlock, t++) {
        int to = Math.min(length, from + samplesPerBlock);
        column[t] =
            sumMap(PixelTable.extraMap(map), first, places, from, to)
                / Math.max(1, into.counts()[t]);
      }
    }
  }

  /** Keeps what the block owes to its pixels from {@code at} on, and sums the rest. */
  private void sumAll(int first, int[] places, int from, int to, int at) {
    double[] rows = table.rows();
    OrbitalDipole dipole = this.dipole;
    int count = 0;
    double sumX = 0;
    double sumY = 0;
    double sumZ = 0;
    double sumI = 0;
    double nonlinear = 0;
    double polarised = 0;
    double data = 0;
    for (int k = from; k < to; k++) {
      int row = places[k];
      if (row > 0) {
        polarised += PixelTable.polarised(rows, row + SKY, angles, bins[first + k]);
        double x = rows[row + X];
        double y = rows[row + Y];
        double z = rows[row + Z];
        sumX += x;
        sumY += y;
        sumZ += z;
        sumI += rows[row + SKY + I];
        nonlinear += dipole.nonlinearKelvin(x, y, z);
        data += signal[first + k];
        count++;
      }
    }
    double weight = 1.0 / Math.max(1, count);
    // What is linear in the direction is applied to the means.
    double linear = dipole.linearKelvin(weight * sumX, weight * sumY, weight * sumZ);
    kept[at + COUNT] = count;
    kept[at + X] = weight * sumX;
    kept[at + Y] = weight * sumY;
    kept[at + Z] = weight * sumZ;
    kept[at + SKY + I] = weight * sumI;
    kept[at + ORBITAL] = count == 0 ? 0 : linear + weight * nonlinear;
    polarisedSum = polarised;
    dataSum = data;
  }

  private void sumPolarisedAndData(int first, int[] places, int from, int to) {
    double[] rows = table.rows();
    double polarised = 0;
    double data = 0;
    for (int k = from; k < to; k++) {
      int row = places[k];
      if (row > 0) {
        polarised += PixelTable.polarised(rows, row + SKY, angles, bins[first + k]);
        data += signal[first + k];
      }
    }
    polarisedSum = polarised;
    dataSum = data;
  }

  private void write(BlockSeries into, int block) {
    int at = KEPT * block;
    int count = (int) kept[at + COUNT];
    double[][] columns = into.columns();
    into.counts()[block] = count;
    columns[TemplateLayout.ORBITAL][block] = kept[at + ORBITAL];
    columns[TemplateLayout.SOLAR_X][block] = kept[at + X];
    columns[TemplateLayout.SOLAR_Y][block] = kept[at + Y];
    columns[TemplateLayout.SOLAR_Z][block] = kept[at + Z];
    double weight = 1.0 / count;
    if (layout.sky()) {
      columns[TemplateLayout.SKY][block] =
          count == 0 ? 0 : kept[at + SKY + I] + weight * polarisedSum;
    }
    columns[columns.length - 1][block] = count == 0 ? 0 : weight * dataSum;
  }

  private double sumMap(int map, int first, int[] places, int from, int to) {
    double[] rows = table.rows();
    double sum = 0;
    for (int k = from; k < to; k++) {
      if (places[k] > 0) {
        sum += PixelTable.signal(rows, places[k] + map, angles, bins[first + k]);
      }
    }
    return sum;
  }

  @Override
  public void sum(int first, int[] places, int length, double[] amplitudes, double[] out) {
    if (anyDipole(amplitudes)) {
      sumDipoles(places, length, amplitudes, out);
    } else {
      for (int k = 0; k < length; k++) {
        out[k] = places[k] > 0 ? 0 : Double.NaN;
      }
    }
    if (layout.sky()) {
      addMap(amplitudes[TemplateLayout.SKY], SKY, first, places, length, out);
    }
    for (int map = 0; map < layout.extraMaps(); map++) {
      double amplitude = amplitudes[layout.firstExtraMapColumn() + map];
      addMap(amplitude, PixelTable.extraMap(map), first, places, length, out);
    }
  }

  private static boolean anyDipole(double[] amplitudes) {
    boolean any = false;
    for (int column = 0; column < TemplateLayout.DIPOLE_COLUMNS; column++) {
      any |= amplitudes[column] != 0;
    }
    return any;
  }

  private void sumDipoles(int[] places, int length, double[] amplitudes, double[] out) {
    double[] rows = table.rows();
    OrbitalDipole dipole = this.dipole;
    double orbital = amplitudes[TemplateLayout.ORBITAL];
    double[] linear = dipole.linearKelvin();
    double constant = orbital * dipole.linearKelvin(0, 0, 0);
    double alongX = orbital * linear[X] + amplitudes[TemplateLayout.SOLAR_X];
    double alongY = orbital * linear[Y] + amplitudes[TemplateLayout.SOLAR_Y];
    double alongZ = orbital * linear[Z] + amplitudes[TemplateLayout.SOLAR_Z];
    for (int k = 0; k < length; k++) {
      int row = places[k];
      if (row > 0) {
        double z = rows[row + Z];
        double x = rows[row + X];
        double y = rows[row + Y];
        out[k] =
            (constant + alongX * x)
                + (alongY * y + alongZ * z)
                + orbital * dipole.nonlinearKelvin(x, y, z);
      } else {
        out[k] = Double.NaN;
      }
    }
  }

  private void addMap(
      double amplitude, int map, int first, int[] places, int length, double[] out) {
    if (amplitude == 0) {
      return;
    }
    double[] rows = table.rows();
    for (int k = 0; k < length; k++) {
      if (places[k] > 0) {
        out[k] += amplitude * PixelTable.signal(rows, places[k] + map, angles, bins[first + k]);
      }
    }
  }
}
