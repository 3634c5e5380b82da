package org.gainsmith.run.maps;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.signal.AngleTables;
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

  // The sums over one pointing's samples.
  private static final int HITS = 0;
  private static final int DATA = 1;
  private static final int NOISE = 2;
  private static final int SUMS = 3;

  private final BlockGrid grid;
  private final int flagMask;
  private final SampleModel model;
  private final double[] removed;
  private final double[] removedAndSolar;
  private final double[] rest;
  private final Samples samples = new Samples();
  private final Visits visits = new Visits();
  private final NoiseFilter filter = new NoiseFilter();
  private final AngleTables doubledAngles = new AngleTables(2);

  // For one batch of pointings.
  private final double[] batchKelvin = new double[BATCH];
  private final boolean[] masked = new boolean[BATCH];
  private final int[] rows = new int[BATCH];

  // By the pointings' numbers. The whole model is NaN wherever it is not trusted.
  private double[] removedAndSolarKelvin = new double[0];
  private double[] restKelvin = new double[0];
  private double[] trustedKelvin = new double[0];
  private double[] sums = new double[0];

  private Samples pointings = samples;
  private int detector;
  private double[] velocity = new double[3];
  private double gain;
  private double weight;
  private double offsetKelvin;
  private double[] correlatedKelvin = new double[0];

  ScanCalibrator(MapSignal signal, double sampleRateHz, int flagMask) {
    this.flagMask = flagMask;
    grid = BlockGrid.of(sampleRateHz);
    model = new SampleModel(signal.model(), flagMask);
    double[] all = signal.amplitudes();
    removed = signal.amplitudesOf(Kind.ORBITAL, Kind.SIDELOBE);
    removedAndSolar = signal.amplitudesOf(Kind.ORBITAL, Kind.SIDELOBE, Kind.SOLAR_DIPOLE);
    rest = IntStream.range(0, all.length).mapToDouble(k -> all[k] - removedAndSolar[k]).toArray();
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
    pointings = visits.find(samples, flagMask);
    evaluateModel();
    return findCorrelatedNoise(noise);
  }

  private void evaluateModel() {
    int count = pointings.count();
    if (restKelvin.length <= count) {
      removedAndSolarKelvin = new double[1 + count + count / 8];
      restKelvin = new double[removedAndSolarKelvin.length];
      trustedKelvin = new double[restKelvin.length];
      trustedKelvin[Visits.FLAGGED] = Double.NaN;
      sums = new double[SUMS * restKelvin.length];
    }
    model.start(pointings, detector, velocity);
    for (int first = 0; first < count; first += BATCH) {
      int length = Math.min(BATCH, count - first);
      model.moveToUnmasked(first, length, masked);
      model.sum(removedAndSolar, batchKelvin);
      System.arraycopy(batchKelvin, 0, removedAndSolarKelvin, first + 1, length);
      model.sum(rest, batchKelvin);
      System.arraycopy(batchKelvin, 0, restKelvin, first + 1, length);
      for (int k = 0, p = first + 1; k < length; k++, p++) {
        trustedKelvin[p] = masked[k] ? Double.NaN : removedAndSolarKelvin[p] + restKelvin[p];
      }
    }
  }

  private boolean findCorrelatedNoise(NoiseSpectrum noise) {
    int blocks = grid.blocks(samples.count());
    int[] counts = new int[blocks];
    double[] series = new double[blocks];
    for (int block = 0; block < blocks; block++) {
      averageResidual(block, counts, series);
    }
    NoiseSpectrum inKelvin =
        new NoiseSpectrum(
            noise.sigma() / Math.abs(gain), noise.kneeHz(), noise.alpha(), noise.bump());
    if (!filter.set(inKelvin, grid, counts, blocks)) {
      return false;
    }
    filter.correlatedMean(series, series);
    // Each PID's offset can be kelvins, and would drown the map of the correlated noise.
    offsetKelvin = Vectors.sum(series) / blocks;
    for (int block = 0; block < blocks; block++) {
      series[block] -= offsetKelvin;
    }
    correlatedKelvin = series;
    return Double.isFinite(offsetKelvin);
  }

  /** Counts a block's samples that have a trusted model, and takes their mean of d/g − s. */
  private void averageResidual(int block, int[] counts, double[] meansKelvin) {
    int[] numbers = visits.ofSamples();
    double[] data = samples.signal();
    double[] trusted = trustedKelvin;
    double gain = this.gain;
    int count = 0;
    double sum = 0;
    for (int i = firstOf(block), end = firstOf(block + 1); i < end; i++) {
      double residual = data[i] - gain * trusted[numbers[i]];
      if (Double.isFinite(residual)) {
        sum += residual;
        count++;
      }
    }
    counts[block] = count;
    meansKelvin[block] = sum / (gain * Math.max(1, count));
  }

  private int firstOf(int block) {
    return Math.min(samples.count(), block * grid.samplesPerBlock());
  }

  /** Adds the good samples of the PID last calibrated. */
  void bin(BinningSums map) {
    Arrays.fill(sums, 0, SUMS * (pointings.count() + 1), 0);
    for (int block = 0; block < correlatedKelvin.length; block++) {
      sumByPointing(block);
    }
    map.places().start();
    for (int first = 0; first < pointings.count(); first += BATCH) {
      int length = Math.min(BATCH, pointings.count() - first);
      map.places().locate(pointings.pixels(), first, length, rows);
      addPointings(first, length, map);
    }
  }

  private void sumByPointing(int block) {
    int[] numbers = visits.ofSamples();
    double[] data = samples.signal();
    double[] sums = this.sums;
    double noiseKelvin = correlatedKelvin[block];
    for (int i = firstOf(block), end = firstOf(block + 1); i < end; i++) {
      if (Double.isFinite(data[i])) {
        int at = SUMS * numbers[i];
        sums[at + NOISE] += noiseKelvin;
        sums[at + HITS]++;
        sums[at + DATA] += data[i];
      }
    }
  }

  private void addPointings(int first, int length, BinningSums map) {
    double[] angles = doubledAngles.of(pointings.angles());
    int[] bins = pointings.angleBins();
    double efficiency = samples.polarisationEfficiency();
    double inverseGain = 1 / gain;
    for (int k = 0, p = first + 1; k < length; k++, p++) {
      double hits = sums[SUMS * p + HITS];
      double share = 1 / hits;
      double noise = sums[SUMS * p + NOISE] * share;
      double calibrated =
          sums[SUMS * p + DATA] * share * inverseGain
              - (offsetKelvin + noise)
              - removedAndSolarKelvin[p];
      double residual = calibrated - restKelvin[p];
      if (Double.isFinite(residual)) {
        int angle = 2 * bins[first + k];
        map.addSamples(
            rows[k],
            hits,
            weight * hits,
            efficiency * angles[angle],
            efficiency * angles[angle + 1],
            calibrated,
            noise,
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
    model.start(samples, detector, velocity);
    for (int first = 0; first < count; first += BATCH) {
      int length = Math.min(BATCH, count - first);
      model.moveToUnmasked(first, length, masked);
      model.sum(removed, batchKelvin);
      for (int i = first; i < first + length; i++) {
        double noise = offsetKelvin + correlatedKelvin[i / grid.samplesPerBlock()];
        double kelvin = samples.signal()[i] / gain - noise - batchKelvin[i - first];
        boolean good = Double.isFinite(kelvin);
        signal[i] = good ? (float) kelvin : Float.NaN;
        pixels[i] = good ? samples.pixels()[i] : -1;
        psi[i] = good ? (float) samples.angles().radians(samples.angleBins()[i]) : Float.NaN;
      }
    }
    return new CalibratedTod.Stream(
        name, gain, offsetKelvin, 1 / Math.sqrt(weight), signal, pixels, psi, correlatedKelvin);
  }
}
