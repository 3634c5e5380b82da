package org.gainsmith.signal;

import java.util.Arrays;

/** A hash table from a pixel and an angle bin to a value other than zero, with no boxing. */
final class PixelAngleTable {
  /** The value of a pair that has not been put. */
  static final long ABSENT = 0;

  /** Slots for each pair at least: a collision is a branch that the processor cannot predict. */
  private static final int SPARSENESS = 4;

  private static final int GOLDEN_RATIO_BITS = 0x9E3779B1;

  /** Each slot's key and then its value, so that a look-up touches one line of the cache. */
  private long[] slots = new long[1 << 12];

  private int size;

  int size() {
    return size;
  }

  void clear() {
    Arrays.fill(slots, ABSENT);
    size = 0;
  }

  long get(int pixel, int bin) {
    long[] slots = this.slots;
    return slots[slotOf(slots, key(pixel, bin)) + 1];
  }

  /** Adds a pair that is absent. */
  void put(int pixel, int bin, long value) {
    if (2 * SPARSENESS * ++size > slots.length) {
      long[] old = slots;
      slots = new long[2 * old.length];
      for (int at = 0; at < old.length; at += 2) {
        if (old[at + 1] != ABSENT) {
          store(old[at], old[at + 1]);
        }
      }
    }
    store(key(pixel, bin), value);
  }

  private void store(long key, long value) {
    int at = slotOf(slots, key);
    slots[at] = key;
    slots[at + 1] = value;
  }

  private static long key(int pixel, int bin) {
    return ((long) pixel << Integer.SIZE) + bin;
  }

  /** A pixel's neighbouring bins get neighbouring slots. */
  private static int slotOf(long[] slots, long key) {
    int mask = slots.length - 1;
    int scattered = ((int) (key >>> Integer.SIZE) * GOLDEN_RATIO_BITS) >>> 12;
    int at = (2 * (scattered + (int) key)) & mask;
    while (slots[at] != key && slots[at + 1] != ABSENT) {
      at = (at + 2) & mask;
    }
    return at;
  }
}
