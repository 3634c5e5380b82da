package org.gainsmith.run.products;

import java.util.Arrays;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.reduction.BlockAverager;
import org.gainsmith.reduction.BlockSeries;
import org.gainsmith.reduction.Template.Kind;
import org.gainsmith.tod.AngleGrid;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;

/**
 * Calibrates one detector's PID at a time, on one thread. The correlated noise n is the Wiener
 * estimate from d − g·s in the blocks outside the mask, and the calibrated signal is (d − n)/g less
 * the orbital dipole and the sidelobes.
 */
final class ScanCalibrator {
  private final BlockGrid grid;
  private final BlockAverager byBlock;
  private final BlockAverager bySample;
  private final double[] all;
  private final double[] removed;
  private final double[] solar;
  private final Samples samples = new Samples();
  private final BlockSeries blockSeries = new BlockSeries();
  private final BlockSeries sampleSeries = new BlockSeries();
  private final NoiseFilter filter = new NoiseFilter();

  private double gain;
  private double weight;
  private double offsetKelvin;
  private double[] correlatedKelvin = new double[0];
  private double[] calibratedKelvin = new double[0];
  private double[] withoutDipoleKelvin = new double[0];
  private double[] residualKelvin = new double[0];
  private AngleGrid tabulated = new AngleGrid(0, 0);
  private double[] doubledAngles = new double[0];

  ScanCalibrator(MapSignal signal, double sampleRateHz, int flagMask) {
    grid = BlockGrid.of(sampleRateHz);
    byBlock = new BlockAverager(signal.masked(), grid, flagMask);
    bySample = new BlockAverager(signal.wholeSky(), new BlockGrid(1, sampleRateHz), flagMask);
    all = signal.amplitudes();
    removed = signal.amplitudesOf(Kind.ORBITAL, Kind.SIDELOBE);
    solar = signal.amplitudesOf(Kind.SOLAR_DIPOLE);
  }

  /** Returns false if the detector has nothing usable in this PID. */
  boolean calibrate(Scan scan, int detector, double gain, NoiseSpectrum noise) {
    if (!scan.load(detector, samples)) {
      return false;
    }
    this.gain = gain;
    weight = Math.pow(gain / noise.sigma(), 2);
    byBlock.average(samples, detector, scan.velocityMetresPerSecond(), blockSeries);
    if (!findCorrelatedNoise(noise)) {
      return false;
    }
    bySample.average(samples, detector, scan.velocityMetresPerSecond(), sampleSeries);
    int count = samples.count();
    if (calibratedKelvin.length < count) {
      calibratedKelvin = new double[count + count / 8];
      withoutDipoleKelvin = new double[calibratedKelvin.length];
      residualKelvin = new double[calibratedKelvin.length];
    }
    double[] data = samples.signal();
    int[] good = sampleSeries.counts();
    for (int i = 0; i < count; i++) {
      double noiseKelvin = offsetKelvin + correlatedKelvin[i / grid.samplesPerBlock()];
      boolean usable = good[i] > 0 && Double.isFinite(data[i]);
      residualKelvin[i] = usable ? data[i] / gain - noiseKelvin : Double.NaN;
    }
    System.arraycopy(residualKelvin, 0, calibratedKelvin, 0, count);
    subtract(sampleSeries, removed, calibratedKelvin);
    System.arraycopy(calibratedKelvin, 0, withoutDipoleKelvin, 0, count);
    subtract(sampleSeries, solar, withoutDipoleKelvin);
    subtract(sampleSeries, all, residualKelvin);
    return true;
  }

  /** Adds the good samples of the PID last calibrated. */
  void bin(PixelSums sums) {
    double[] angles = doubledAngles();
    int[] pixels = samples.pixels();
    int[] bins = samples.angleBins();
    for (int block = 0, i = 0; block < correlatedKelvin.length; block++) {
      for (int end = Math.min(samples.count(), i + grid.samplesPerBlock()); i < end; i++) {
        if (!Double.isNaN(residualKelvin[i])) {
          sums.add(
              pixels[i],
              weight,
              angles[2 * bins[i]],
              angles[2 * bins[i] + 1],
              withoutDipoleKelvin[i],
              correlatedKelvin[block],
              residualKelvin[i]);
        }
      }
    }
  }

  /** A copy of the PID last calibrated. */
  CalibratedTod.Stream stream(String detector) {
    int count = samples.count();
    float[] signal = new float[count];
    int[] pixels = new int[count];
    float[] psi = new float[count];
    for (int i = 0; i < count; i++) {
      boolean good = !Double.isNaN(calibratedKelvin[i]);
      signal[i] = (float) calibratedKelvin[i];
      pixels[i] = good ? samples.pixels()[i] : -1;
      psi[i] = good ? (float) samples.angles().radians(samples.angleBins()[i]) : Float.NaN;
    }
    return new CalibratedTod.Stream(
        detector, gain, offsetKelvin, 1 / Math.sqrt(weight), signal, pixels, psi, correlatedKelvin);
  }

  private boolean findCorrelatedNoise(NoiseSpectrum noise) {
    int blocks = blockSeries.blocks();
    NoiseSpectrum inKelvin =
        new NoiseSpectrum(noise.sigma() / Math.abs(gain), noise.kneeHz(), noise.alpha());
    if (!filter.set(inKelvin, grid, blockSeries.counts(), blocks)) {
      return false;
    }
    double[] series = new double[blocks];
    Arrays.setAll(series, t -> blockSeries.data()[t] / gain);
    subtract(blockSeries, all, series);
    filter.correlatedMean(series, series);
    // Each PID's offset can be kelvins, and would drown the map of the correlated noise.
    offsetKelvin = Arrays.stream(series).sum() / blocks;
    Arrays.setAll(series, t -> series[t] - offsetKelvin);
    correlatedKelvin = series;
    return Double.isFinite(offsetKelvin);
  }

  private static void subtract(BlockSeries templates, double[] amplitudes, double[] values) {
    int count = templates.blocks();
    for (int k = 0; k < amplitudes.length; k++) {
      double amplitude = amplitudes[k];
      double[] column = templates.column(k);
      if (amplitude != 0) {
        for (int t = 0; t < count; t++) {
          values[t] -= amplitude * column[t];
        }
      }
    }
  }

  /** cos 2ψ and sin 2ψ of each bin. */
  private double[] doubledAngles() {
    if (!samples.angles().equals(tabulated)) {
      tabulated = samples.angles();
      doubledAngles = new double[2 * tabulated.bins()];
      for (int bin = 0; bin < tabulated.bins(); bin++) {
        doubledAngles[2 * bin] = Math.cos(2 * tabulated.radians(bin));
        doubledAngles[2 * bin + 1] = Math.sin(2 * tabulated.radians(bin));
      }
    }
    return doubledAngles;
  }
}
