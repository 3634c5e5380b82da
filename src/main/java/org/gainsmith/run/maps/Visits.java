package org.gainsmith.run.maps;

import java.util.Arrays;
import org.gainsmith.tod.Samples;

/**
 * Numbers the pointings that one detector visits in one PID: its pairs of pixel and angle bin. The
 * signal model is the same for all samples of a pointing, and a scan that repeats its circle has a
 * tenth as many pointings as samples, so the model and the maps' sums are made once for each.
 */
final class Visits {
  /** Stands for the pointing of a flagged sample. The others are numbered from 1. */
  static final int FLAGGED = 0;

  /** Beyond this many, earlier pointings are no longer looked for, and may get a second number. */
  private static final int MOST_IN_SLOTS = 1 << 15;

  /** At most a quarter are taken: a collision is a branch that the processor cannot predict. */
  private static final int SLOT_BITS = 17;

  private static final int GOLDEN_RATIO_BITS = 0x9E3779B1;
  private static final int BATCH = 1024;

  /** The latest pointings' numbers less {@link #forgotten}, by open addressing. */
  private final char[] slots = new char[1 << SLOT_BITS];

  private final Samples distinct = new Samples();
  private int[] ofSamples = new int[0];

  /** Pixel and bin, by number. */
  private long[] keys = new long[0];

  private int count;
  private int forgotten;

  /** Returns the pointings as samples without a signal: number p is at the index p − 1. */
  Samples find(Samples samples, int flagMask) {
    if (ofSamples.length < samples.count()) {
      ofSamples = new int[samples.count() + samples.count() / 8];
    }
    if (samples.exactPointing().isPresent()) {
      // No two samples then point alike.
      Arrays.setAll(ofSamples, i -> i + 1);
      return samples;
    }
    count = 0;
    forget();
    for (int first = 0; first < samples.count(); first += BATCH) {
      makeRoom();
      number(samples, first, Math.min(samples.count(), first + BATCH), flagMask);
    }
    distinct.reset(count, samples.angles());
    int[] pixels = distinct.pixels();
    int[] bins = distinct.angleBins();
    for (int p = 1; p <= count; p++) {
      pixels[p - 1] = (int) (keys[p] >> Integer.SIZE);
      bins[p - 1] = (int) keys[p];
    }
    Arrays.fill(distinct.flags(), 0, count, 0);
    return distinct;
  }

  /** The number of each sample's pointing. */
  int[] ofSamples() {
    return ofSamples;
  }

  private void forget() {
    Arrays.fill(slots, (char) 0);
    forgotten = count;
  }

  private void makeRoom() {
    if (count - forgotten + BATCH > MOST_IN_SLOTS) {
      forget();
    }
    if (keys.length <= count + BATCH) {
      keys = Arrays.copyOf(keys, 2 * (count + BATCH));
    }
  }

  private void number(Samples samples, int from, int to, int flagMask) {
    int[] pixels = samples.pixels();
    int[] bins = samples.angleBins();
    int[] flags = samples.flags();
    int[] numbers = ofSamples;
    for (int i = from; i < to; i++) {
      numbers[i] = (flags[i] & flagMask) == 0 ? numberOf(pixels[i], bins[i]) : FLAGGED;
    }
  }

  /** A pixel's neighbouring bins get neighbouring slots. */
  private int numberOf(int pixel, int bin) {
    long key = ((long) pixel << Integer.SIZE) | bin;
    for (int slot = ((pixel * GOLDEN_RATIO_BITS) >>> -SLOT_BITS) + bin; ; slot++) {
      slot &= slots.length - 1;
      int held = slots[slot];
      if (held == 0) {
        keys[++count] = key;
        slots[slot] = (char) (count - forgotten);
        return count;
      }
      if (keys[forgotten + held] == key) {
        return forgotten + held;
      }
    }
  }
}
