package org.gainsmith.signal;

import static org.gainsmith.signal.PixelTable.ROW;
import static org.gainsmith.signal.PixelTable.X;
import static org.gainsmith.signal.PixelTable.Y;
import static org.gainsmith.signal.PixelTable.Z;

import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.Samples;

/**
 * Chooses the samples of a block, and their weights, that give the average of a smooth function of
 * the pointing over all its good samples.
 *
 * <p>Where the scan is a short and even arc, each stretch of good samples takes the two-point Gauss
 * rule. For a wave whose phase changes by φ along the stretch, that errs by φ⁴/4320 of its height:
 * at most 6 % at the highest multipole, 0.4 % at half of it, and nothing to speak of for a dipole.
 * Anywhere else, and where pixels are too coarse for that rule, every good sample is taken.
 */
final class BlockNodes {
  /** φ of the highest multipole. */
  private static final double MOST_PHASE_RADIANS = 4;

  private static final double LONGEST_STRETCH_RADIANS = 0.2;

  /** With fewer samples to a stretch the rule saves little. */
  private static final int LEAST_SAMPLES = 6;

  /** A node's pixel centre stands for its neighbours' too, so it must lie close to the scan. */
  private static final int LEAST_PIXELS_PER_STRETCH = 8;

  /** On an even scan, the pixels' sizes put the nodes' mean direction off by half of this. */
  private static final double MOST_MISS_PIXELS = 0.7;

  private final double pixelRadians;
  private int[] samples = new int[0];
  private double[] weights = new double[0];
  private int count;

  private int[] bins = new int[0];
  private int binCount;
  private double stretchRadians;
  private double mostMissBins;

  /** The sum of the block's bins of ψ, less what its nodes make of that sum. */
  private double binMiss;

  BlockNodes(int nside) {
    pixelRadians = new Healpix(nside).pixelRadians();
  }

  /** Starts on one detector and PID, for functions with no multipole above {@code lmax}. */
  void start(Samples pid, int lmax) {
    bins = pid.angleBins();
    binCount = pid.angles().bins();
    mostMissBins = Math.max(1, MOST_MISS_PIXELS * pixelRadians * binCount / (2 * Math.PI));
    stretchRadians = Math.min(LONGEST_STRETCH_RADIANS, MOST_PHASE_RADIANS / lmax);
  }

  int count() {
    return count;
  }

  /** A node's index in its batch. */
  int sample(int node) {
    return samples[node];
  }

  /** The samples that a node stands for. */
  double weight(int node) {
    return weights[node];
  }

  /**
   * Chooses the nodes of one block of a batch.
   *
   * @param rows of the {@link PixelTable} to which the places refer
   * @param series holds the block's count and its mean direction
   */
  void choose(
      int first, int[] places, int from, int to, double[] rows, BlockSeries series, int block) {
    if (samples.length < to - from) {
      samples = new int[to - from];
      weights = new double[to - from];
    }
    count = 0;
    int good = series.counts()[block];
    if (good >= LEAST_SAMPLES && stretchRadians >= LEAST_PIXELS_PER_STRETCH * pixelRadians) {
      binMiss = 0;
      for (int start = from, end; start < to; start = end + 1) {
        end = good == to - from ? to : endOfRun(places, start, to);
        addRun(first, places, start, end, rows);
      }
      if (missRadians(places, rows, series, block) < MOST_MISS_PIXELS * pixelRadians
          && Math.abs(binMiss) < good * mostMissBins) {
        return;
      }
      count = 0;
    }
    for (int k = from; k < to; k++) {
      if (places[k] > 0) {
        add(k, 1);
      }
    }
  }

  private static int endOfRun(int[] places, int start, int to) {
    int end = start;
    while (end < to && places[end] > 0) {
      end++;
    }
    return end;
  }

  /** Cuts a run of good samples into stretches that are short in direction and in ψ. */
  private void addRun(int first, int[] places, int start, int end, double[] rows) {
    int length = end - start;
    int stretches = length;
    if (length >= LEAST_SAMPLES) {
      double chord = chord(rows, places[start], places[end - 1]);
      if (isEven(places, start, end - 1, chord, rows)) {
        stretches =
            1 + (int) (Math.max(chord, turnRadians(first + start, length)) / stretchRadians);
      }
    }
    if (stretches * LEAST_SAMPLES > length) {
      for (int k = start; k < end; k++) {
        add(k, 1);
      }
      return;
    }
    for (int stretch = 1, from = start; stretch <= stretches; stretch++) {
      int to = start + stretch * length / stretches;
      int size = to - from;
      // The two nodes have the mean and, as nearly as can be, the variance of the samples.
      int inset = (int) (size / 2.0 - Math.sqrt((size * size - 1.0) / 12));
      add(from + inset, size / 2.0);
      add(to - 1 - inset, size / 2.0);
      binMiss -= size / 2.0 * (bins[first + from + inset] + bins[first + to - 1 - inset]);
      from = to;
    }
    binMiss += sum(bins, first + start, first + end);
  }

  /** Whether a run's first and last quarters each cover their share of its length. */
  private boolean isEven(int[] places, int start, int last, double chord, double[] rows) {
    int quarter = (last - start) / 4;
    double share = chord * quarter / (last - start);
    return Math.abs(chord(rows, places[start], places[start + quarter]) - share) < 2 * pixelRadians
        && Math.abs(chord(rows, places[last - quarter], places[last]) - share) < 2 * pixelRadians;
  }

  private static long sum(int[] values, int from, int to) {
    long sum = 0;
    for (int i = from; i < to; i++) {
      sum += values[i];
    }
    return sum;
  }

  private static double chord(double[] rows, int one, int other) {
    double dx = rows[ROW * one + X] - rows[ROW * other + X];
    double dy = rows[ROW * one + Y] - rows[ROW * other + Y];
    double dz = rows[ROW * one + Z] - rows[ROW * other + Z];
    return Math.sqrt(dx * dx + dy * dy + dz * dz);
  }

  /** How far ψ travels. Passing 2π counts as a whole turn, which only costs time. */
  private double turnRadians(int from, int length) {
    long steps = 0;
    for (int i = from + 1; i < from + length; i++) {
      steps += Math.abs(bins[i] - bins[i - 1]);
    }
    return 2 * Math.PI * steps / binCount;
  }

  /** How far the nodes' mean direction is from the block's, which tells an uneven scan. */
  private double missRadians(int[] places, double[] rows, BlockSeries series, int block) {
    int good = series.counts()[block];
    double dx = good * series.column(TemplateLayout.SOLAR_X)[block];
    double dy = good * series.column(TemplateLayout.SOLAR_Y)[block];
    double dz = good * series.column(TemplateLayout.SOLAR_Z)[block];
    for (int node = 0; node < count; node++) {
      int row = ROW * places[samples[node]];
      dx -= weights[node] * rows[row + X];
      dy -= weights[node] * rows[row + Y];
      dz -= weights[node] * rows[row + Z];
    }
    return Math.sqrt(dx * dx + dy * dy + dz * dz) / good;
  }

  private void add(int sample, double weight) {
    samples[count] = sample;
    weights[count++] = weight;
  }
}
