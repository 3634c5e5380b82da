package org.gainsmith.sampler.drift;

import java.util.Arrays;
import java.util.function.IntPredicate;

/** Bridges the gaps of a series. */
public final class Gaps {
  private Gaps() {}

  /** Draws straight lines between known elements, and holds the first and the last to the ends. */
  public static void interpolate(double[] series, IntPredicate known) {
    int previous = -1;
    for (int j = 0; j < series.length; j++) {
      if (known.test(j)) {
        double start = series[previous < 0 ? j : previous];
        for (int m = previous + 1; m < j; m++) {
          series[m] = start + (series[j] - start) * (m - previous) / (j - previous);
        }
        previous = j;
      }
    }
    if (previous >= 0) {
      Arrays.fill(series, previous, series.length, series[previous]);
    }
  }
}
