package org.gainsmith.run.maps;

import java.util.Arrays;
import org.gainsmith.tod.AngleGrid;
import org.gainsmith.tod.Samples;

/**
 * One detector's samples in one PID, gathered by pixel and angle bin. The signal model is the same
 * for all samples of such a pair, and a scan that repeats its circle has far fewer pairs than
 * samples, so the model is subtracted and the maps' sums are made once for each.
 */
final class Visits {
  private static final int MOST_PAIRS = 1 << 15;

  /** At most a quarter are taken: a collision is a branch that the processor cannot predict. */
  private static final int SLOT_BITS = 17;

  private static final int GOLDEN_RATIO_BITS = 0x9E3779B1;

  // A pair's sums.
  private static final int HITS = 0;
  private static final int DATA = 1;
  private static final int NOISE = 2;
  private static final int SUMS = 3;

  /** The number of each pair, from 1, by open addressing. */
  private final char[] slots = new char[1 << SLOT_BITS];

  // By the pairs' numbers.
  private final long[] keys = new long[MOST_PAIRS + 1];
  private final int[] slotOfPair = new int[MOST_PAIRS + 1];
  private final double[] sums = new double[SUMS * (MOST_PAIRS + 1)];

  private int count;

  boolean hasRoomFor(int samples) {
    return count + samples <= MOST_PAIRS;
  }

  /**
   * Adds those samples of a batch that are finite and not flagged.
   *
   * @param noise the correlated noise of each sample of the batch
   */
  void add(Samples samples, int first, int length, int flagMask, double[] noise) {
    int[] pixels = samples.pixels();
    int[] bins = samples.angleBins();
    int[] flags = samples.flags();
    double[] signal = samples.signal();
    double[] sums = this.sums;
    for (int k = 0; k < length; k++) {
      double value = signal[first + k];
      if ((flags[first + k] & flagMask) == 0 && Double.isFinite(value)) {
        int at = SUMS * pairOf(pixels[first + k], bins[first + k]);
        sums[at + NOISE] += noise[k];
        sums[at + HITS]++;
        sums[at + DATA] += value;
      }
    }
  }

  /** A pixel's neighbouring bins get neighbouring slots. */
  private int pairOf(int pixel, int bin) {
    long key = ((long) pixel << Integer.SIZE) | bin;
    for (int slot = ((pixel * GOLDEN_RATIO_BITS) >>> -SLOT_BITS) + bin; ; slot++) {
      slot &= slots.length - 1;
      int pair = slots[slot];
      if (pair == 0) {
        slots[slot] = (char) ++count;
        slotOfPair[count] = slot;
        keys[count] = key;
        return count;
      }
      if (keys[pair] == key) {
        return pair;
      }
    }
  }

  /** Gives each pair as one unflagged sample, whose signal is the mean of its samples'. */
  void toSamples(AngleGrid angles, Samples means) {
    means.reset(count, angles);
    int[] pixels = means.pixels();
    int[] bins = means.angleBins();
    double[] signal = means.signal();
    for (int pair = 1; pair <= count; pair++) {
      pixels[pair - 1] = (int) (keys[pair] >> Integer.SIZE);
      bins[pair - 1] = (int) keys[pair];
      signal[pair - 1] = sums[SUMS * pair + DATA] / sums[SUMS * pair + HITS];
    }
    Arrays.fill(means.flags(), 0, count, 0);
  }

  /** Writes the hits and the mean noise of a batch of the samples that {@link #toSamples} gave. */
  void describe(int first, int length, double[] hits, double[] noise) {
    for (int k = 0; k < length; k++) {
      int at = SUMS * (first + k + 1);
      hits[k] = sums[at + HITS];
      noise[k] = sums[at + NOISE] / hits[k];
    }
  }

  void clear() {
    for (int pair = 1; pair <= count; pair++) {
      slots[slotOfPair[pair]] = 0;
    }
    Arrays.fill(sums, 0, SUMS * (count + 1), 0);
    count = 0;
  }
}
