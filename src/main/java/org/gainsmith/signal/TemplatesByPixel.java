package org.gainsmith.signal;

import static org.gainsmith.signal.PixelTable.ROW;
import static org.gainsmith.signal.PixelTable.X;
import static org.gainsmith.signal.PixelTable.Y;
import static org.gainsmith.signal.PixelTable.Z;

import java.util.Arrays;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.OrbitalDipole;
import org.gainsmith.tod.SampleRanges;
import org.gainsmith.tod.Samples;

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
  private OrbitalDipole dipole = OrbitalDipole.of(new double[3], 1);
  private AngleTables.Table angles = AngleTables.Table.NONE;
  private boolean meansAreStale = true;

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
    meansAreStale |= !samePixels || !Arrays.equals(dipole.beta(), this.dipole.beta());
    this.samples = samples;
    bins = samples.angleBins();
    samples.flagBuffer().find(flagMask, flagged);
    this.dipole = dipole;
    angles = doubledAngles.of(samples.angles());
  }

  @Override
  public void locate(int first, int length, int[] places) {
    pixelPlaces.locate(first, length, places);
    flagged.erase(first, length, places);
    for (int k = 0; pixelPlaces.metNonPixel() && k < length; k++) {
      if (places[k] == PixelPlaces.NONE && flagged.next(first + k) > first + k) {
        throw new BadInputException(
            "there is no pixel " + samples.pixels()[first + k] + " at nside " + nside);
      }
    }
  }

  @Override
  public void average(int first, int[] places, int length, int samplesPerBlock, BlockSeries into) {
    if (meansAreStale) {
      means.reset(into.blocks());
      meansAreStale = false;
    }
    int firstBlock = first / samplesPerBlock;
    int block = firstBlock;
    int nextFlagged = flagged.next(first) - first;
    for (int from = 0; from < length; from += samplesPerBlock, block++) {
      int to = Math.min(length, from + samplesPerBlock);
      means.require(block, nextFlagged < to, table.rows(), places, from, to, dipole);
      if (nextFlagged < to) {
        nextFlagged = flagged.next(first + to) - first;
      }
    }
    means.copy(firstBlock, block - firstBlock, layout.sky(), into);
    averagePolarisedAndData(first, places, length, samplesPerBlock, into);
    for (int map = 0; map < layout.extraMaps(); map++) {
      double[] column = into.column(layout.firstExtraMapColumn() + map);
      for (int from = 0, t = firstBlock; from < length; from += samplesPerBlock, t++) {
        int to = Math.min(length, from + samplesPerBlock);
        column[t] =
            sumMap(table.extraMap(map), first, places, from, to) / Math.max(1, into.counts()[t]);
      }
    }
  }

  /** Adds the sky's Q and U, which are zero if it has none, and writes the data. */
  private void averagePolarisedAndData(
      int first, int[] places, int length, int samplesPerBlock, BlockSeries into) {
    int[] counts = into.counts();
    double[] data = into.data();
    boolean single = samples.signalBuffer().isSingle();
    for (int from = 0, t = first / samplesPerBlock; from < length; from += samplesPerBlock, t++) {
      int to = Math.min(length, from + samplesPerBlock);
      if (counts[t] == 0) {
        data[t] = 0;
        continue;
      }
      if (single) {
        sumPolarisedAndData(first, places, from, to, samples.signalBuffer().floats());
      } else {
        sumPolarisedAndData(first, places, from, to, samples.signal());
      }
      double weight = 1.0 / counts[t];
      if (layout.sky()) {
        into.column(TemplateLayout.SKY)[t] += weight * polarisedSum;
      }
      data[t] = weight * dataSum;
    }
  }

  private void sumPolarisedAndData(int first, int[] places, int from, int to, float[] signal) {
    double[] q = table.sky().q();
    double[] u = table.sky().u();
    double[] cos = angles.cos();
    double[] sin = angles.sin();
    int[] bins = this.bins;
    double polarised = 0;
    double data = 0;
    for (int i = first + from; i < first + to; i++) {
      int place = places[i - first];
      if (place > 0) {
        polarised += u[place] * sin[bins[i]] + q[place] * cos[bins[i]];
        data += signal[i];
      }
    }
    polarisedSum = polarised;
    dataSum = data;
  }

  /** The same for a signal in double precision. */
  private void sumPolarisedAndData(int first, int[] places, int from, int to, double[] signal) {
    double[] q = table.sky().q();
    double[] u = table.sky().u();
    double[] cos = angles.cos();
    double[] sin = angles.sin();
    int[] bins = this.bins;
    double polarised = 0;
    double data = 0;
    for (int i = first + from; i < first + to; i++) {
      int place = places[i - first];
      if (place > 0) {
        polarised += u[place] * sin[bins[i]] + q[place] * cos[bins[i]];
        data += signal[i];
      }
    }
    polarisedSum = polarised;
    dataSum = data;
  }

  private double sumMap(PixelTable.Stokes map, int first, int[] places, int from, int to) {
    double sum = 0;
    for (int k = from; k < to; k++) {
      if (places[k] > 0) {
        sum += map.signal(places[k], angles, bins[first + k]);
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
    OrbitalDipole dipole = this.dipole;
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
