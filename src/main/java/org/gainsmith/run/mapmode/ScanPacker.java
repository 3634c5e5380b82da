package org.gainsmith.run.mapmode;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.sampler.map.MapScan;
import org.gainsmith.signal.AngleTables;
import org.gainsmith.signal.BlockAverager;
import org.gainsmith.signal.BlockSeries;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.Samples;

/** Turns one detector's samples into a {@link MapScan}. One object serves one thread. */
final class ScanPacker {
  private static final int CACHE_SIZE = 1 << 16;

  private final Healpix pointing;
  private final Healpix map;
  private final int samplesPerBlock;

  /** Gives each sample's templates, so that just the reduction's good samples enter. */
  private final BlockAverager bySample;

  private final BlockSeries series = new BlockSeries();
  private final int[] cachedPixels = new int[CACHE_SIZE];
  private final int[] cachedMapPixels = new int[CACHE_SIZE];
  private final double[] centre = new double[3];
  private final AngleTables doubledAngles = new AngleTables(2);

  ScanPacker(SignalModel model, int nside, BlockGrid blocks, int flagMask) {
    pointing = new Healpix(model.nside());
    map = new Healpix(nside);
    samplesPerBlock = blocks.samplesPerBlock();
    bySample = new BlockAverager(model, new BlockGrid(1, blocks.sampleRateHz()), flagMask);
    Arrays.fill(cachedPixels, -1);
  }

  MapScan pack(
      Samples samples, int detector, double[] velocityMetresPerSecond, NoiseSpectrum noise) {
    bySample.average(samples, detector, velocityMetresPerSecond, series);
    int blocks = -Math.floorDiv(-samples.count(), samplesPerBlock);
    char[] counts = new char[blocks];
    for (int i = 0; i < samples.count(); i++) {
      counts[i / samplesPerBlock] += (char) series.counts()[i];
    }
    Map<Integer, Integer> places = new HashMap<>();
    MapScan.Segments segments = segments(samples, blocks, places);
    int[] pixels = new int[places.size()];
    places.forEach((pixel, place) -> pixels[place] = pixel);
    float[][] columns = new float[series.columns().length][];
    // An offset of volts would leave a float no digits for the signal.
    double offset = Arrays.stream(series.data(), 0, samples.count()).sum() / series.goodSamples();
    Arrays.setAll(
        columns, k -> average(series.column(k), k == columns.length - 1 ? offset : 0, counts));
    return new MapScan(noise, counts, columns, pixels, segments);
  }

  /** Samples that are not good hold zero. */
  private float[] average(double[] values, double offset, char[] counts) {
    float[] means = new float[counts.length];
    for (int t = 0, i = 0; t < counts.length; t++) {
      double sum = 0;
      for (int end = Math.min(series.blocks(), i + samplesPerBlock); i < end; i++) {
        sum += values[i];
      }
      means[t] = counts[t] == 0 ? 0 : (float) (sum / counts[t] - offset);
    }
    return means;
  }

  private MapScan.Segments segments(
      Samples samples, int blocks, Map<Integer, Integer> placeOfPixel) {
    double[] angles = doubledAngles.of(samples.angles());
    int[] good = series.counts();
    int[] bins = samples.angleBins();
    int most = series.goodSamples();
    char[] perBlock = new char[blocks];
    int[] places = new int[most];
    char[] counts = new char[most];
    short[] meanCosines = new short[most];
    short[] meanSines = new short[most];
    int size = 0;
    for (int i = 0; i < samples.count(); ) {
      if (good[i] == 0) {
        i++;
        continue;
      }
      int block = i / samplesPerBlock;
      int end = Math.min(samples.count(), (block + 1) * samplesPerBlock);
      int pixel = mapPixel(samples.pixels()[i]);
      double cos = 0;
      double sin = 0;
      for (; i < end && good[i] > 0 && mapPixel(samples.pixels()[i]) == pixel; i++) {
        cos += angles[2 * bins[i]];
        sin += angles[2 * bins[i] + 1];
        counts[size]++;
      }
      places[size] = placeOfPixel.computeIfAbsent(pixel, fresh -> placeOfPixel.size());
      meanCosines[size] = (short) Math.round(cos / counts[size] / MapScan.ANGLE_UNIT);
      meanSines[size] = (short) Math.round(sin / counts[size] / MapScan.ANGLE_UNIT);
      perBlock[block]++;
      size++;
    }
    return new MapScan.Segments(
        perBlock,
        Arrays.copyOf(places, size),
        Arrays.copyOf(counts, size),
        Arrays.copyOf(meanCosines, size),
        Arrays.copyOf(meanSines, size));
  }

  private int mapPixel(int pixel) {
    int slot = (pixel * 0x9E3779B9) >>> 16;
    if (cachedPixels[slot] != pixel) {
      pointing.centre(pixel, centre);
      cachedPixels[slot] = pixel;
      cachedMapPixels[slot] = map.pixel(centre[0], centre[1], centre[2]);
    }
    return cachedMapPixels[slot];
  }
}
