package org.gainsmith.run.maps;

import java.util.Arrays;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.signal.AngleTables;
import org.gainsmith.signal.BlockAverager;
import org.gainsmith.signal.BlockSeries;
import org.gainsmith.signal.SampleModel;
import org.gainsmith.signal.Template.Kind;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;

/**
 * Calibrates one detector's PID at a time, on one thread. The correlated noise n is the Wiener
 * estimate from d − g·s in the blocks outside the mask, and the calibrated signal is (d − n)/g less
 * the orbital dipole and the sidelobes.
 */
final class ScanCalibrator {
  private static final int BATCH = SampleModel.BATCH;

  private final BlockGrid grid;
  private final BlockAverager byBlock;
  private final SampleModel bySample;
  private final double[] all;
  private final double[] removed;
  private final double[] removedAndSolar;
  private final Samples samples = new Samples();
  private final BlockSeries blockSeries = new BlockSeries();
  private final NoiseFilter filter = new NoiseFilter();
  private final AngleTables doubledAngles = new AngleTables(2);

  // One batch of samples, in K_CMB.
  private final double[] noiseKelvin = new double[BATCH];
  private final double[] calibratedKelvin = new double[BATCH];
  private final double[] residualKelvin = new double[BATCH];
  private final int[] rows = new int[BATCH];

  private double gain;
  private double weight;
  private double offsetKelvin;
  private double[] correlatedKelvin = new double[0];

  ScanCalibrator(MapSignal signal, double sampleRateHz, int flagMask) {
    grid = BlockGrid.of(sampleRateHz);
    byBlock = new BlockAverager(signal.masked(), grid, flagMask);
    bySample = new SampleModel(signal.wholeSky(), flagMask);
    all = signal.amplitudes();
    removed = signal.amplitudesOf(Kind.ORBITAL, Kind.SIDELOBE);
    removedAndSolar = signal.amplitudesOf(Kind.ORBITAL, Kind.SIDELOBE, Kind.SOLAR_DIPOLE);
  }

  /** Returns false if the detector has nothing usable in this PID. */
  boolean calibrate(Scan scan, int detector, double gain, NoiseSpectrum noise) {
    if (!scan.load(detector, samples)) {
      return false;
    }
    this.gain = gain;
    weight = Math.pow(gain / noise.sigma(), 2);
    byBlock.average(samples, detector, scan.velocityMetresPerSecond(), blockSeries);
    bySample.start(samples, detector, scan.velocityMetresPerSecond());
    return findCorrelatedNoise(noise);
  }

  /** Adds the good samples of the PID last calibrated. */
  void bin(BinningSums sums) {
    double[] angles = doubledAngles.of(samples.angles());
    int[] pixels = samples.pixels();
    int[] bins = samples.angleBins();
    for (int first = 0; first < samples.count(); first += BATCH) {
      int length = moveTo(first);
      clean(first, length, removedAndSolar, calibratedKelvin);
      clean(first, length, all, residualKelvin);
      // In a loop of their own, the look-ups wait for memory side by side.
      for (int k = 0; k < length; k++) {
        rows[k] = Double.isFinite(residualKelvin[k]) ? sums.rowOf(pixels[first + k]) : -1;
      }
      for (int k = 0; k < length; k++) {
        if (rows[k] >= 0) {
          sums.add(
              rows[k],
              weight,
              angles[2 * bins[first + k]],
              angles[2 * bins[first + k] + 1],
              calibratedKelvin[k],
              noiseKelvin[k],
              residualKelvin[k]);
        }
      }
    }
  }

  /** The samples of the PID last calibrated. */
  CalibratedTod.Stream stream(String detector) {
    int count = samples.count();
    float[] signal = new float[count];
    int[] pixels = new int[count];
    float[] psi = new float[count];
    for (int first = 0; first < count; first += BATCH) {
      int length = moveTo(first);
      clean(first, length, removed, calibratedKelvin);
      for (int i = first; i < first + length; i++) {
        boolean good = Double.isFinite(calibratedKelvin[i - first]);
        signal[i] = good ? (float) calibratedKelvin[i - first] : Float.NaN;
        pixels[i] = good ? samples.pixels()[i] : -1;
        psi[i] = good ? (float) samples.angles().radians(samples.angleBins()[i]) : Float.NaN;
      }
    }
    return new CalibratedTod.Stream(
        detector, gain, offsetKelvin, 1 / Math.sqrt(weight), signal, pixels, psi, correlatedKelvin);
  }

  /** Turns to the batch that starts at this sample, and returns its length. */
  private int moveTo(int first) {
    int length = Math.min(BATCH, samples.count() - first);
    bySample.moveTo(first, length);
    for (int k = 0, block = first / grid.samplesPerBlock(); k < length; block++) {
      int end = Math.min(length, (block + 1) * grid.samplesPerBlock() - first);
      Arrays.fill(noiseKelvin, k, end, correlatedKelvin[block]);
      k = end;
    }
    return length;
  }

  /** (d − n)/g − Σ a_c T_c for the batch; not finite where a sample is unusable. */
  private void clean(int first, int length, double[] amplitudes, double[] out) {
    bySample.sum(amplitudes, out);
    double[] data = samples.signal();
    double inverseGain = 1 / gain;
    for (int k = 0; k < length; k++) {
      out[k] = data[first + k] * inverseGain - (offsetKelvin + noiseKelvin[k]) - out[k];
    }
  }

  private boolean findCorrelatedNoise(NoiseSpectrum noise) {
    int blocks = blockSeries.blocks();
    NoiseSpectrum inKelvin =
        new NoiseSpectrum(
            noise.sigma() / Math.abs(gain), noise.kneeHz(), noise.alpha(), noise.bump());
    if (!filter.set(inKelvin, grid, blockSeries.counts(), blocks)) {
      return false;
    }
    double[] series = new double[blocks];
    Arrays.setAll(series, t -> blockSeries.data()[t] / gain);
    for (int column = 0; column < all.length; column++) {
      double[] template = blockSeries.column(column);
      for (int t = 0; t < blocks; t++) {
        series[t] -= all[column] * template[t];
      }
    }
    filter.correlatedMean(series, series);
    // Each PID's offset can be kelvins, and would drown the map of the correlated noise.
    offsetKelvin = Arrays.stream(series).sum() / blocks;
    Arrays.setAll(series, t -> series[t] - offsetKelvin);
    correlatedKelvin = series;
    return Double.isFinite(offsetKelvin);
  }
}
