package org.gainsmith.signal;

import static org.gainsmith.signal.PixelTable.ROW;
import static org.gainsmith.signal.PixelTable.X;
import static org.gainsmith.signal.PixelTable.Y;
import static org.gainsmith.signal.PixelTable.Z;

import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.tod.SampleRanges;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.SignalBuffer;

/**
 * The dipoles of a pencil beam and the maps, which are cheap to work out from a pixel's row. What a
 * block's averages owe to the pixels alone is kept, for a next detector that has the same pixels.
 */
final class TemplatesByPixel implements TemplateTable {
  private final int nside;
  private final TemplateLayout layout;
  private final PixelTable table;
  private final PixelPlaces pixelPlaces;
  private final AngleTables doubledAngles = new AngleTables(2);
  private final SampleRanges flagged = new SampleRanges();
  private final PixelMeans means = new PixelMeans();
  private Samples samples = new Samples();
  private int[] bins = new int[0];

  private AngleTables.Table angles = AngleTables.Table.NONE;
  private boolean meansAreStale = true;

  // The batch is from first up to end. The places are by sample, and take no account of flags.
  private int first;
  private int end;
  private int[] places = new int[0];

  /** Zeros, but for the places of flagged samples while those are hidden. */
  private int[] hidden = new int[0];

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
  public void start(Samples samples, int detector, int flagMask, OrbitalDipole dipole) {
    boolean samePixels = pixelPlaces.start(samples);
    boolean sameDipole = table.start(dipole);
    meansAreStale |= !samePixels || !sameDipole;
    this.samples = samples;
    bins = samples.angleBins();
    samples.flagBuffer().find(flagMask, flagged);

    angles = doubledAngles.of(samples.angles());
  }

  @Override
  public void moveTo(int first, int length) {
    this.first = first;
    end = first + length;
    places = pixelPlaces.locate(first, length);
    for (int i = first; pixelPlaces.metNonPixel() && i < end; i++) {
      if (places[i] == PixelPlaces.NONE && flagged.next(i) > i) {
        throw new BadInputException(
            "there is no pixel " + samples.pixels()[i] + " at nside " + nside);
      }
    }
  }

  @Override
  public void writePlaces(int[] out) {
    System.arraycopy(places, first, out, 0, end - first);
    flagged.erase(first, end - first, out);
  }

  @Override
  public void average(int samplesPerBlock, BlockSeries into) {
    swapFlagged();
    averagePixels(samplesPerBlock, into);
    averagePolarisedAndData(samplesPerBlock, into);
    for (int map = 0; map < layout.extraMaps(); map++) {
      double[] column = into.column(layout.firstExtraMapColumn() + map);
      for (int from = first, t = first / samplesPerBlock;
          from < end;
          from += samplesPerBlock, t++) {
        int to = Math.min(end, from + samplesPerBlock);
        column[t] = sumMap(table.extraMap(map), from, to) / Math.max(1, into.counts()[t]);
      }
    }
    swapFlagged();
  }

  /** Hides the places of the batch's flagged samples, or puts them back for the next detector. */
  private void swapFlagged() {
    hidden = hidden.length < end - first ? new int[end - first] : hidden;
    for (int i = flagged.next(first); i < end; i = flagged.next(i)) {
      for (int to = Math.min(end, flagged.nextOutside(i)); i < to; i++) {
        int place = places[i];
        places[i] = hidden[i - first];
        hidden[i - first] = place;
      }
    }
  }

  private void averagePixels(int samplesPerBlock, BlockSeries into) {
    if (meansAreStale) {
      means.reset(into.blocks());
      meansAreStale = false;
    }
    setOrbital();
    int firstBlock = first / samplesPerBlock;
    int block = firstBlock;
    int nextFlagged = flagged.next(first);
    for (int from = first; from < end; from += samplesPerBlock, block++) {
      int to = Math.min(end, from + samplesPerBlock);
      means.require(block, nextFlagged < to, table.rows(), places, from, to);
      if (nextFlagged < to) {
        nextFlagged = flagged.next(to);
      }
    }
    means.copy(firstBlock, block - firstBlock, layout.sky(), into);
  }

  /** Sets the dipole in all the table's rows, or only in the batch's if the PID is very short. */
  private void setOrbital() {
    if (table.size() <= samples.count()) {
      table.setOrbital();
      return;
    }
    for (int i = first; i < end; i++) {
      table.setOrbital(Math.abs(places[i]));
    }
  }

  /** Adds the sky's Q and U, which are zero if it has none, and writes the data. */
  private void averagePolarisedAndData(int samplesPerBlock, BlockSeries into) {
    int[] counts = into.counts();
    double[] data = into.data();
    for (int from = first, t = first / samplesPerBlock; from < end; from += samplesPerBlock, t++) {
      int to = Math.min(end, from + samplesPerBlock);
      if (counts[t] == 0) {
        data[t] = 0;
        continue;
      }
      sumPolarisedAndData(from, to);
      double weight = 1.0 / counts[t];
      if (layout.sky()) {
        into.column(TemplateLayout.SKY)[t] += weight * polarisedSum;
      }
      data[t] = weight * dataSum;
    }
  }

  private void sumPolarisedAndData(int from, int to) {
    SignalBuffer signal = samples.signalBuffer();
    double[] q = table.sky().q();
    double[] u = table.sky().u();
    double[] cos = angles.cos();
    double[] sin = angles.sin();
    double polarised = 0;
    double data = 0;
    for (int i = from; i < to; i++) {
      int place = places[i];
      if (place > 0) {
        polarised += u[place] * sin[bins[i]] + q[place] * cos[bins[i]];
        data += signal.get(i);
      }
    }
    polarisedSum = polarised;
    dataSum = data;
  }

  private double sumMap(PixelTable.Stokes map, int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      if (places[i] > 0) {
        sum += map.signal(places[i], angles, bins[i]);
      }
    }
    return sum;
  }

  @Override
  public void sum(int[] places, double[] amplitudes, double[] out) {
    int length = end - first;
    if (anyDipole(amplitudes)) {
      sumDipoles(places, length, amplitudes, out);
    } else {
      for (int k = 0; k < length; k++) {
        out[k] = places[k] > 0 ? 0 : Double.NaN;
      }
    }
    if (layout.sky()) {
      addMap(amplitudes[TemplateLayout.SKY], table.sky(), first, places, length, out);
    }
    for (int map = 0; map < layout.extraMaps(); map++) {
      double amplitude = amplitudes[layout.firstExtraMapColumn() + map];
      addMap(amplitude, table.extraMap(map), first, places, length, out);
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
    OrbitalDipole dipole = table.dipole();
    double orbital = amplitudes[TemplateLayout.ORBITAL];
    double[] linear = dipole.linearKelvin();
    double constant = orbital * dipole.linearKelvin(0, 0, 0);
    double alongX = orbital * linear[X] + amplitudes[TemplateLayout.SOLAR_X];
    double alongY = orbital * linear[Y] + amplitudes[TemplateLayout.SOLAR_Y];
    double alongZ = orbital * linear[Z] + amplitudes[TemplateLayout.SOLAR_Z];
    for (int k = 0; k < length; k++) {
      if (places[k] > 0) {
        int row = ROW * places[k];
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
      double amplitude, PixelTable.Stokes map, int first, int[] places, int length, double[] out) {
    if (amplitude == 0) {
      return;
    }
    for (int k = 0; k < length; k++) {
      if (places[k] > 0) {
        out[k] += amplitude * map.signal(places[k], angles, bins[first + k]);
      }
    }
  }
}
