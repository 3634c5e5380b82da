package org.gainsmith.run.maps;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.signal.AngleTables;
import org.gainsmith.signal.BatchOrder;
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
  private static final int BATCH = BatchOrder.BATCH;

  private final BlockGrid grid;
  private final int flagMask;
  private final BlockAverager byBlock;
  private final SampleModel bySample;
  private final double[] all;
  private final double[] removed;
  private final double[] removedAndSolar;
  private final double[] rest;
  private final BatchOrder order;
  private final Samples samples = new Samples();
  private final Visits visits = new Visits();
  private final Samples means = new Samples();
  private final BlockSeries blockSeries = new BlockSeries();
  private final NoiseFilter filter = new NoiseFilter();
  private final AngleTables doubledAngles = new AngleTables(2);

  // One batch of samples, in K_CMB.
  private final double[] noiseKelvin = new double[BATCH];
  private final double[] calibratedKelvin = new double[BATCH];
  private final double[] restKelvin = new double[BATCH];
  private final double[] hits = new double[BATCH];
  private final int[] rows = new int[BATCH];

  private int detector;
  private double[] velocity = new double[3];
  private double gain;
  private double weight;
  private double offsetKelvin;
  private double[] correlatedKelvin = new double[0];

  ScanCalibrator(MapSignal signal, double sampleRateHz, int flagMask) {
    this.flagMask = flagMask;
    grid = BlockGrid.of(sampleRateHz);
    byBlock = new BlockAverager(signal.masked(), grid, flagMask);
    bySample = new SampleModel(signal.wholeSky(), flagMask);
    all = signal.amplitudes();
    removed = signal.amplitudesOf(Kind.ORBITAL, Kind.SIDELOBE);
    removedAndSolar = signal.amplitudesOf(Kind.ORBITAL, Kind.SIDELOBE, Kind.SOLAR_DIPOLE);
    rest = IntStream.range(0, all.length).mapToDouble(k -> all[k] - removedAndSolar[k]).toArray();
    order = new BatchOrder(signal.masked().nside());
  }

  /** Returns false if the detector has nothing usable in this PID. */
  boolean calibrate(Scan scan, int detector, double gain, NoiseSpectrum noise) {
    if (!scan.load(detector, samples)) {
      return false;
    }
    this.detector = detector;
    this.gain = gain;
    velocity = scan.velocityMetresPerSecond();
    weight = Math.pow(gain / noise.sigma(), 2);
    byBlock.average(samples, detector, velocity, blockSeries);
    return findCorrelatedNoise(noise);
  }

  /** Adds the good samples of the PID last calibrated. */
  void bin(BinningSums sums) {
    if (samples.exactPointing().isPresent()) {
      // Each sample then has a model of its own.
      Arrays.fill(hits, 1);
      binBatches(samples, this::fillNoise, sums);
      return;
    }
    for (int first : order.starts(samples, BATCH)) {
      if (!visits.hasRoomFor(BATCH)) {
        binVisits(sums);
      }
      int length = Math.min(BATCH, samples.count() - first);
      fillNoise(first, length);
      visits.add(samples, first, length, flagMask, noiseKelvin);
    }
    binVisits(sums);
  }

  private void binVisits(BinningSums sums) {
    visits.toSamples(samples.angles(), means);
    binBatches(means, (first, length) -> visits.describe(first, length, hits, noiseKelvin), sums);
    visits.clear();
  }

  /** Sets the hits and the noise of a batch. */
  private interface BatchFiller {
    void fill(int first, int length);
  }

  private void binBatches(Samples given, BatchFiller filler, BinningSums sums) {
    bySample.start(given, detector, velocity);
    sums.places().start();
    for (int first = 0; first < given.count(); first += BATCH) {
      int length = Math.min(BATCH, given.count() - first);
      filler.fill(first, length);
      bySample.moveTo(first, length);
      clean(given, first, length, removedAndSolar);
      bySample.sum(rest, restKelvin);
      sums.places().locate(given.pixels(), first, length, rows);
      addBatch(given, first, length, sums);
    }
  }

  private void addBatch(Samples given, int first, int length, BinningSums sums) {
    double[] angles = doubledAngles.of(given.angles());
    int[] bins = given.angleBins();
    double efficiency = samples.polarisationEfficiency();
    for (int k = 0; k < length; k++) {
      double residual = calibratedKelvin[k] - restKelvin[k];
      if (Double.isFinite(residual)) {
        int angle = 2 * bins[first + k];
        sums.addSamples(
            rows[k],
            hits[k],
            weight * hits[k],
            efficiency * angles[angle],
            efficiency * angles[angle + 1],
            calibratedKelvin[k],
            noiseKelvin[k],
            residual);
      }
    }
  }

  /** The samples of the PID last calibrated. */
  CalibratedTod.Stream stream(String name) {
    int count = samples.count();
    float[] signal = new float[count];
    int[] pixels = new int[count];
    float[] psi = new float[count];
    bySample.start(samples, detector, velocity);
    for (int first = 0; first < count; first += BATCH) {
      int length = Math.min(BATCH, count - first);
      fillNoise(first, length);
      bySample.moveTo(first, length);
      clean(samples, first, length, removed);
      for (int i = first; i < first + length; i++) {
        boolean good = Double.isFinite(calibratedKelvin[i - first]);
        signal[i] = good ? (float) calibratedKelvin[i - first] : Float.NaN;
        pixels[i] = good ? samples.pixels()[i] : -1;
        psi[i] = good ? (float) samples.angles().radians(samples.angleBins()[i]) : Float.NaN;
      }
    }
    return new CalibratedTod.Stream(
        name, gain, offsetKelvin, 1 / Math.sqrt(weight), signal, pixels, psi, correlatedKelvin);
  }

  private void fillNoise(int first, int length) {
    for (int k = 0, block = first / grid.samplesPerBlock(); k < length; block++) {
      int end = Math.min(length, (block + 1) * grid.samplesPerBlock() - first);
      Arrays.fill(noiseKelvin, k, end, correlatedKelvin[block]);
      k = end;
    }
  }

  /** (d − n)/g − Σ a_c T_c for the batch; not finite where a sample is unusable. */
  private void clean(Samples given, int first, int length, double[] amplitudes) {
    double[] out = calibratedKelvin;
    bySample.sum(amplitudes, out);
    double[] data = given.signal();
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
