package org.gainsmith.sampler.map;

import java.util.Arrays;
import org.gainsmith.io.RunFailedException;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.noise.NoiseSpectrum;

/**
 * One detector's PID as it is held in memory: block averages, and each block's pointing row. A row
 * lists the block's <em>segments</em>, the runs of its good samples within one pixel, so that
 * (Pm)_t = Σ_j n_j(I + Q·c_j + U·s_j)/n_t carries the smear of the scan.
 *
 * <p>A map holds I, Q and U pixel by pixel. A <em>scan map</em> does so for this scan's pixels
 * alone.
 *
 * @param counts n_t, the good samples of each block
 * @param columns the templates, and last the data less a constant
 * @param pixels the map's pixel for each place in a scan map
 */
public record MapScan(
    NoiseSpectrum noise, char[] counts, float[][] columns, int[] pixels, Segments segments) {
  /** The value of one unit of a segment's cosine or sine. */
  public static final double ANGLE_UNIT = 1.0 / Short.MAX_VALUE;

  /**
   * All the pointing rows, end to end.
   *
   * @param perBlock the number of segments in each block
   * @param places each segment's place in a scan map
   * @param counts n_j, its good samples
   * @param cosines c_j, their mean cos 2ψ in {@link #ANGLE_UNIT}s; {@code sines} likewise
   */
  public record Segments(
      char[] perBlock, int[] places, char[] counts, short[] cosines, short[] sines) {}

  public int blocks() {
    return counts.length;
  }

  /** Blocks with data, less one for the free offset. */
  public int degreesOfFreedom() {
    int used = 0;
    for (char count : counts) {
      used += Integer.signum(count);
    }
    return used - 1;
  }

  /** Prepares a filter for this scan's noise. */
  public void setNoise(NoiseFilter filter, BlockGrid grid) {
    int[] good = new int[counts.length];
    Arrays.setAll(good, t -> counts[t]);
    if (!filter.set(noise, grid, good, good.length)) {
      throw new RunFailedException("a scan cannot be weighted with " + noise);
    }
  }

  /** The white-noise precision of the scan's own pixels, as {@link PixelSums}, under this gain. */
  public double[] hits(double gain) {
    return sums(new double[segments.places.length], Math.pow(gain / noise.sigma(), 2));
  }

  /** The mean of a map's signal over one segment. */
  public double signalOfSegment(int segment, double[] map) {
    int at = 3 * pixels[segments.places[segment]];
    return map[at]
        + ANGLE_UNIT
            * (map[at + 1] * segments.cosines[segment] + map[at + 2] * segments.sines[segment]);
  }

  /** Sets {@code series} to P·map. */
  public void project(double[] map, double[] series) {
    double[] scanPixels = new double[3 * pixels.length];
    for (int i = 0; i < pixels.length; i++) {
      scanPixels[3 * i] = map[3 * pixels[i]];
      scanPixels[3 * i + 1] = map[3 * pixels[i] + 1] * ANGLE_UNIT;
      scanPixels[3 * i + 2] = map[3 * pixels[i] + 2] * ANGLE_UNIT;
    }
    char[] perBlock = segments.perBlock;
    int[] places = segments.places;
    char[] samples = segments.counts;
    short[] cosines = segments.cosines;
    short[] sines = segments.sines;
    for (int t = 0, j = 0; t < counts.length; t++) {
      double sum = 0;
      for (int end = j + perBlock[t]; j < end; j++) {
        int at = 3 * places[j];
        sum +=
            samples[j]
                * (scanPixels[at]
                    + scanPixels[at + 1] * cosines[j]
                    + scanPixels[at + 2] * sines[j]);
      }
      series[t] = sum / Math.max(1, counts[t]);
    }
  }

  /** The scan map {@code scale}·Pᵀ·series. */
  public double[] bin(double scale, double[] series) {
    double[] scanPixels = new double[3 * pixels.length];
    char[] perBlock = segments.perBlock;
    int[] places = segments.places;
    char[] samples = segments.counts;
    short[] cosines = segments.cosines;
    short[] sines = segments.sines;
    for (int t = 0, j = 0; t < counts.length; t++) {
      double perSample = scale * series[t] / Math.max(1, counts[t]);
      for (int end = j + perBlock[t]; j < end; j++) {
        int at = 3 * places[j];
        double value = perSample * samples[j];
        scanPixels[at] += value;
        scanPixels[at + 1] += value * ANGLE_UNIT * cosines[j];
        scanPixels[at + 2] += value * ANGLE_UNIT * sines[j];
      }
    }
    return scanPixels;
  }

  /**
   * The scan map of {@link PixelSums} for these right-hand sides on the segments and this weight
   * per sample.
   */
  public double[] sums(double[] rightHandSides, double sampleWeight) {
    double[] scanPixels = new double[PixelSums.WIDTH * pixels.length];
    for (int j = 0; j < segments.places.length; j++) {
      PixelSums.add(
          scanPixels,
          segments.places[j],
          rightHandSides[j],
          sampleWeight * segments.counts[j],
          ANGLE_UNIT * segments.cosines[j],
          ANGLE_UNIT * segments.sines[j]);
    }
    return scanPixels;
  }

  /** The dot product of a scan map and a map. */
  double dot(double[] scanPixels, double[] map) {
    double total = 0;
    for (int i = 0; i < pixels.length; i++) {
      int at = 3 * pixels[i];
      total +=
          scanPixels[3 * i] * map[at]
              + scanPixels[3 * i + 1] * map[at + 1]
              + scanPixels[3 * i + 2] * map[at + 2];
    }
    return total;
  }

  /**
   * Adds {@code scale} times a scan map, of any number of values per pixel, to a map of the same.
   */
  public void addTo(double[] map, double scale, double[] scanPixels) {
    addTo(map, pixels, scale, scanPixels);
  }

  /** The same, for a scan that meets these pixels. */
  public static void addTo(double[] map, int[] pixels, double scale, double[] scanPixels) {
    int width = scanPixels.length / pixels.length;
    for (int i = 0; i < pixels.length; i++) {
      for (int k = 0; k < width; k++) {
        map[width * pixels[i] + k] += scale * scanPixels[width * i + k];
      }
    }
  }

  /** Adds {@code scale} times one of the columns to {@code series}. */
  public void addColumn(double[] series, double scale, int column) {
    float[] values = columns[column];
    for (int t = 0; t < values.length; t++) {
      series[t] += scale * values[t];
    }
  }

  double dotColumn(double[] series, int column) {
    float[] values = columns[column];
    double even = 0;
    double odd = values.length % 2 == 1 ? series[values.length - 1] * values[values.length - 1] : 0;
    for (int t = 0; t < values.length - 1; t += 2) {
      even += series[t] * values[t];
      odd += series[t + 1] * values[t + 1];
    }
    return even + odd;
  }

  public int dataColumn() {
    return columns.length - 1;
  }

  /** The same scan with {@code map} taken out of one of its templates. */
  public MapScan less(int column, double[] map) {
    double[] series = new double[blocks()];
    project(map, series);
    float[][] changed = columns.clone();
    changed[column] = Arrays.copyOf(columns[column], blocks());
    for (int t = 0; t < series.length; t++) {
      changed[column][t] = (float) (columns[column][t] - series[t]);
    }
    return new MapScan(noise, counts, changed, pixels, segments);
  }

  /** The same scan without one of its templates. */
  public MapScan without(int column) {
    float[][] fewer = Arrays.copyOf(columns, columns.length - 1);
    System.arraycopy(columns, column + 1, fewer, column, fewer.length - column);
    return new MapScan(noise, counts, fewer, pixels, segments);
  }
}
