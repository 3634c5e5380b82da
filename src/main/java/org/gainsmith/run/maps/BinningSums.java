package org.gainsmith.run.maps;

import java.util.Arrays;
import org.gainsmith.sky.Healpix;

/**
 * The map-making sums of the few pixels that some PIDs cross, gathered by one thread. With p = (1,
 * cos 2ψ, sin 2ψ), a pixel's row holds its hits, the upper triangle of Σ w·ppᵀ, and Σ w·p·y for
 * three signals y.
 */
final class BinningSums {
  static final int HITS = 0;
  static final int NORMAL = 1;
  static final int FREQUENCY = 7;
  static final int CORRELATED = 10;
  static final int RESIDUAL = 13;
  static final int ROW = 16;

  private int count;
  private int[] pixels = new int[1 << 10];
  private double[] rows = new double[ROW * pixels.length];

  /** One more than the index of a pixel's row, by open addressing; at most a quarter are taken. */
  private int[] slots = new int[4 * pixels.length];

  /** Adds a sample to a {@link #rowOf row}. */
  void add(
      int at,
      double weight,
      double cos,
      double sin,
      double frequency,
      double correlated,
      double residual) {
    rows[at + HITS]++;
    addAlong(at + NORMAL, weight, cos, sin);
    rows[at + NORMAL + 3] += weight * cos * cos;
    rows[at + NORMAL + 4] += weight * cos * sin;
    rows[at + NORMAL + 5] += weight * sin * sin;
    addAlong(at + FREQUENCY, weight * frequency, cos, sin);
    addAlong(at + CORRELATED, weight * correlated, cos, sin);
    addAlong(at + RESIDUAL, weight * residual, cos, sin);
  }

  /**
   * Empties the sums into one message for each rank: for each pixel that it owns, the pixel's
   * number in the map and then its row.
   */
  double[][] drain(Healpix pointing, Healpix map, int ranks) {
    int[] sizes = new int[ranks];
    double[] n = new double[3];
    for (int index = 0; index < count; index++) {
      if (!map.equals(pointing)) {
        pointing.centre(pixels[index], n);
        pixels[index] = map.pixel(n[0], n[1], n[2]);
      }
      sizes[pixels[index] % ranks] += 1 + ROW;
    }
    double[][] messages = Arrays.stream(sizes).mapToObj(double[]::new).toArray(double[][]::new);
    Arrays.fill(sizes, 0);
    for (int index = 0; index < count; index++) {
      int owner = pixels[index] % ranks;
      messages[owner][sizes[owner]] = pixels[index];
      System.arraycopy(rows, ROW * index, messages[owner], sizes[owner] + 1, ROW);
      sizes[owner] += 1 + ROW;
    }
    Arrays.fill(rows, 0, ROW * count, 0);
    Arrays.fill(slots, 0);
    count = 0;
    return messages;
  }

  private void addAlong(int at, double value, double cos, double sin) {
    rows[at] += value;
    rows[at + 1] += value * cos;
    rows[at + 2] += value * sin;
  }

  /** Where a pixel's row starts, until the sums are drained. */
  int rowOf(int pixel) {
    int slot = slotOf(pixel);
    if (slots[slot] == 0) {
      if (count == pixels.length) {
        grow();
        slot = slotOf(pixel);
      }
      pixels[count++] = pixel;
      slots[slot] = count;
    }
    return ROW * (slots[slot] - 1);
  }

  private int slotOf(int pixel) {
    int slot = (pixel * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(slots.length - 1);
    while (slots[slot] != 0 && pixels[slots[slot] - 1] != pixel) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private void grow() {
    pixels = Arrays.copyOf(pixels, 2 * count);
    rows = Arrays.copyOf(rows, ROW * pixels.length);
    slots = new int[4 * pixels.length];
    for (int index = 0; index < count; index++) {
      slots[slotOf(pixels[index])] = index + 1;
    }
  }
}
