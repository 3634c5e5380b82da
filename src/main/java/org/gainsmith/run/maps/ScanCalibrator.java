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
import org.gainsmith.tod.SignalBuffer;

/**
 * Calibrates one detector's PID at a time, on one thread. The correlated noise n is the Wiener
 * estimate from d − g·s in the blocks outside the mask, and the calibrated signal is (d − n)/g less
 * the orbital dipole and the sidelobes.
 */
final class ScanCalibrator {
  private static final int BATCH = SampleModel.BATCH;

  // For each pointing: its whole model, or NaN where that is not trusted, and its samples' sums.
  private static final int TRUSTED = 0;
  private static final int HITS = 1;
  private static final int DATA = 2;
  private static final int SUMS = 3;

  private final BlockGrid grid;
  private final int flagMask;
  private final SampleModel model;
  private final double[] removed;
  private final double[] removedAndSolar;
  private final double[] rest;
  private final Samples samples = new Samples();
  private final Visits visits;
  private final NoiseFilter filter = new NoiseFilter();
  private final AngleTables doubledAngles = new AngleTables(2);

  // For one batch of pointings.
  private final double[] batchKelvin = new double[BATCH];
  private final boolean[] masked = new boolean[BATCH];

  // By the pointings' numbers.
  private double[] removedAndSolarKelvin = new double[0];
  private double[] restKelvin = new double[0];
  private double[] sums = new double[0];
  private double[] noiseSumsKelvin = new double[0];

  private Samples pointings = samples;
  private int detector;
  private double[] velocity = new double[3];
  private double gain;
  private double weight;
  private double offsetKelvin;

  // By block; the arrays may be longer.
  private int blocks;
  private int[] counts = new int[0];
  private double[] correlatedKelvin = new double[0];

  ScanCalibrator(MapSignal signal, double sampleRateHz, int flagMask) {
    this.flagMask = flagMask;
    grid = BlockGrid.of(sampleRateHz);
    visits = new Visits(signal.model().nside());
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
      removedAndSolarKelvin = new double[1 + Samples.capacityFor(count)];
      restKelvin = new double[removedAndSolarKelvin.length];
      noiseSumsKelvin = new double[restKelvin.length];
      sums = new double[SUMS * restKelvin.length];
      sums[SUMS * Visits.FLAGGED + TRUSTED] = Double.NaN;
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
        sums[SUMS * p + TRUSTED] =
            masked[k] ? Double.NaN : removedAndSolarKelvin[p] + restKelvin[p];
        sums[SUMS * p + HITS] = 0;
        sums[SUMS * p + DATA] = 0;
      }
    }
  }

  private boolean findCorrelatedNoise(NoiseSpectrum noise) {
    blocks = grid.blocks(samples.count());
    if (counts.length < blocks) {
      counts = new int[Samples.capacityFor(blocks)];
      correlatedKelvin = new double[counts.length];
    }
    double[] series = correlatedKelvin;
    for (int block = 0; block < blocks; block++) {
      series[block] = sumData(block);
    }
    NoiseSpectrum inKelvin =
        new NoiseSpectrum(
            noise.sigma() / Math.abs(gain), noise.kneeHz(), noise.alpha(), noise.bump());
    if (!filter.set(inKelvin, grid, counts, blocks)) {
      return false;
    }
    filter.correlatedMean(series, series);
    // Each PID's offset can be kelvins, and would drown the map of the correlated noise.
    offsetKelvin = Vectors.sum(series, blocks) / blocks;
    for (int block = 0; block < blocks; block++) {
      series[block] -= offsetKelvin;
    }
    return Double.isFinite(offsetKelvin);
  }

  /**
   * Adds a block's samples to their pointings' sums. It counts those that have a trusted model, and
   * returns their mean of d/g − s.
   */
  private double sumData(int block) {
    int[] numbers = visits.ofSamples();
    SignalBuffer signal = samples.signalBuffer();
    double[] sums = this.sums;
    int count = 0;
    double sum = 0;
    for (int i = firstOf(block), end = firstOf(block + 1); i < end; i++) {
      double value = signal.get(i);
      int at = SUMS * numbers[i];
      double total = sums[at + DATA] + value;
      double residual = value - gain * sums[at + TRUSTED];
      if (Double.isFinite(residual)) {
        sum += residual;
        count++;
      } else if (!Double.isFinite(value)) {
        numbers[i] = Visits.FLAGGED;
        continue;
      }
      sums[at + DATA] = total;
      sums[at + HITS]++;
    }
    counts[block] = count;
    return sum / (gain * Math.max(1, count));
  }

  private int firstOf(int block) {
    return Math.min(samples.count(), block * grid.samplesPerBlock());
  }

  /** Adds the good samples of the PID last calibrated. */
  void bin(BinningSums map) {
    sumNoise();
    map.places().start(pointings);
    for (int first = 0; first < pointings.count(); first += BATCH) {
      int length = Math.min(BATCH, pointings.count() - first);
      int[] rows = map.places().locate(first, length);
      map.fetch(rows, first, first + length);
      addPointings(first, length, rows, map);
    }
  }

  private void sumNoise() {
    int[] numbers = visits.ofSamples();
    double[] noiseSums = noiseSumsKelvin;
    Arrays.fill(noiseSums, 0, pointings.count() + 1, 0);
    for (int block = 0, i = 0; block < blocks; block++) {
      double noiseKelvin = correlatedKelvin[block];
      for (int end = firstOf(block + 1); i < end; i++) {
        noiseSums[numbers[i]] += noiseKelvin;
      }
    }
  }

  private void addPointings(int first, int length, int[] rows, BinningSums map) {
    AngleTables.Table angles = doubledAngles.of(pointings.angles());
    int[] bins = pointings.angleBins();
    double efficiency = samples.polarisationEfficiency();
    double inverseGain = 1 / gain;
    for (int k = 0, p = first + 1; k < length; k++, p++) {
      double hits = sums[SUMS * p + HITS];
      double share = 1 / hits;
      double noise = noiseSumsKelvin[p] * share;
      double calibrated =
          sums[SUMS * p + DATA] * share * inverseGain
              - (offsetKelvin + noise)
              - removedAndSolarKelvin[p];
      double residual = calibrated - restKelvin[p];
      if (Double.isFinite(residual)) {
        map.addSamples(
            rows[first + k],
            hits,
            weight * hits,
            efficiency * angles.cos()[bins[first + k]],
            efficiency * angles.sin()[bins[first + k]],
            calibrated,
            noise,
            residual);
      }
    }
  }

  /** The samples of the PID last calibrated. */
  CalibratedTod.Stream stream(String name) {
    int count = samples.count();
    double[] data = samples.signal();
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
        double kelvin = data[i] / gain - noise - batchKelvin[i - first];
        boolean good = Double.isFinite(kelvin);
        signal[i] = good ? (float) kelvin : Float.NaN;
        pixels[i] = good ? samples.pixels()[i] : -1;
        psi[i] = good ? (float) samples.angles().radians(samples.angleBins()[i]) : Float.NaN;
      }
    }
    return new CalibratedTod.Stream(
        name,
        gain,
        offsetKelvin,
        1 / Math.sqrt(weight),
        signal,
        pixels,
        psi,
        Arrays.copyOf(correlatedKelvin, blocks));
  }
}
