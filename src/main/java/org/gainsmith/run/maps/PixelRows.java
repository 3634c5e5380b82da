package org.gainsmith.run.maps;

import static org.gainsmith.run.maps.BinningSums.ENTRY;
import static org.gainsmith.run.maps.BinningSums.ROW;

import java.util.Arrays;

/** Rows of {@link BinningSums} for a few of a map's pixels, in the order in which they came. */
final class PixelRows {
  /** Rows and their pixels are counted from 1, since no place is 0. */
  private int count;

  private int[] pixels = new int[1 << 10];
  private double[] rows = new double[ROW * pixels.length];

  /** The index of a pixel's row, by open addressing; at most a quarter are taken. */
  private int[] slots = new int[4 * pixels.length];

  int pixels() {
    return count;
  }

  /** May be another array after {@link #startOf}. */
  double[] rows() {
    return rows;
  }

  /** Where a pixel's row starts; a new one holds zeros. */
  int startOf(int pixel) {
    int slot = slotOf(pixel);
    if (slots[slot] == 0) {
      if (count + 1 == pixels.length) {
        grow();
        slot = slotOf(pixel);
      }
      pixels[++count] = pixel;
      slots[slot] = count;
    }
    return ROW * slots[slot];
  }

  void add(double[] message) {
    for (int from = 0; from < message.length; from += ENTRY) {
      int at = startOf((int) message[from]);
      for (int k = 0; k < ROW; k++) {
        rows[at + k] += message[from + 1 + k];
      }
    }
  }

  /** Empties the rows into one message. */
  double[] drain() {
    double[] message = new double[ENTRY * count];
    for (int index = 1; index <= count; index++) {
      message[ENTRY * (index - 1)] = pixels[index];
      System.arraycopy(rows, ROW * index, message, ENTRY * (index - 1) + 1, ROW);
    }
    Arrays.fill(rows, 0, ROW * (count + 1), 0);
    Arrays.fill(slots, 0);
    count = 0;
    return message;
  }

  private int slotOf(int pixel) {
    int slot = (pixel * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(slots.length - 1);
    while (slots[slot] != 0 && pixels[slots[slot]] != pixel) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private void grow() {
    pixels = Arrays.copyOf(pixels, 2 * pixels.length);
    rows = Arrays.copyOf(rows, ROW * pixels.length);
    slots = new int[4 * pixels.length];
    for (int index = 1; index <= count; index++) {
      slots[slotOf(pixels[index])] = index;
    }
  }
}
