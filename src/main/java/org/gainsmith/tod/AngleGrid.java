package org.gainsmith.tod;

/**
 * The values that a binned polarisation angle can take: ψ = 2π(k + offset)/bins for k from 0 to
 * bins − 1. Binned angles let sines and cosines come from a table.
 */
public record AngleGrid(int bins, double offset) {
  /** For angles given in radians; rounding to it errs by at most 10 arcseconds. */
  public static final AngleGrid FINE = new AngleGrid(1 << 16, 0);

  public double radians(int bin) {
    return 2 * Math.PI * (bin + offset) / bins;
  }

  /** The nearest bin to any finite angle. */
  public int bin(double radians) {
    return Math.floorMod(Math.round(radians * bins / (2 * Math.PI) - offset), bins);
  }

  /** Brings the first {@code count} bin numbers into a grid of this many bins. */
  public static void wrap(int[] numbers, int count, int bins) {
    if (Integer.bitCount(bins) == 1) {
      for (int i = 0; i < count; i++) {
        numbers[i] &= bins - 1;
      }
    } else {
      for (int i = 0; i < count; i++) {
        if (numbers[i] < 0 || numbers[i] >= bins) {
          numbers[i] = Math.floorMod(numbers[i], bins);
        }
      }
    }
  }
}
