package org.gainsmith.chain;

import java.util.Arrays;
import org.gainsmith.diagnostics.Draws;

/**
 * The shape of one number's posterior, from all its kept draws.
 *
 * @param edges of the histogram's equal bins, from the least draw to the greatest
 * @param counts the draws in each bin
 */
public record Marginal(double[] edges, double[] counts, Interval within68, Interval within95) {
  private static final int MAX_BINS = 40;

  /** A central credible interval: as much of the posterior lies below it as above. */
  public record Interval(double low, double high) {
    static Interval of(double[] sorted, double share) {
      return new Interval(
          Draws.quantile(sorted, (1 - share) / 2), Draws.quantile(sorted, (1 + share) / 2));
    }
  }

  static Marginal of(double[] sorted) {
    int bins = (int) Math.min(MAX_BINS, Math.ceil(Math.sqrt(sorted.length)));
    double width = (sorted[sorted.length - 1] - sorted[0]) / bins;
    double[] edges = new double[bins + 1];
    Arrays.setAll(edges, edge -> sorted[0] + edge * width);
    double[] counts = new double[bins];
    for (double draw : sorted) {
      counts[width > 0 ? Math.min(bins - 1, (int) ((draw - sorted[0]) / width)) : 0]++;
    }
    return new Marginal(edges, counts, Interval.of(sorted, 0.68), Interval.of(sorted, 0.95));
  }
}
