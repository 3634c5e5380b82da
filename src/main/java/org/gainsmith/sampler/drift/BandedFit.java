package org.gainsmith.sampler.drift;

/**
 * The band matrix aA + c₀ + c₁L + c₂L², where L is the second difference, whose eigenvalues are λ =
 * 4 sin²(πf).
 */
record BandedFit(double data, double constant, double slope, double curvature) {
  /** A fit, and the largest ratio between its errors at two frequencies. */
  record Best(BandedFit fit, double spread) {}

  private static final int POINTS = 24;
  private static final double NYQUIST = 0.5;

  /** The prior begins to matter where it reaches this share of the mean weight. */
  private static final double RIVAL_SHARE = 0.5;

  /**
   * The polynomial that stands in for the prior's precision, with a = 1. Its largest ratio to the
   * precision, either way, is made least over the frequencies at which the prior rivals the data.
   */
  static Best of(DriftPrior prior, double meanWeight, int length, int longestGap) {
    double variance = prior.sigma() * prior.sigma();
    double rivalFrequency =
        Math.pow(RIVAL_SHARE * meanWeight * variance, 1 / Math.max(-prior.alpha(), 0.1));
    // Inside a gap the prior stands alone, down to the frequency that the gap's length sets.
    double lowest = Math.min(rivalFrequency, Math.min(NYQUIST / 4, 2.0 / (longestGap + 1)));
    lowest = Math.max(lowest, NYQUIST / Math.max(length, 4));
    double[] lambda = new double[POINTS];
    double[] target = new double[POINTS];
    for (int i = 0; i < POINTS; i++) {
      double frequency = lowest * Math.pow(NYQUIST / lowest, i / (POINTS - 1.0));
      lambda[i] = 4 * Math.pow(Math.sin(Math.PI * frequency), 2);
      target[i] = Math.pow(frequency, -prior.alpha()) / variance;
    }
    // Candidates put the corners between the three terms at the grid's own eigenvalues.
    BandedFit best = new BandedFit(1, 0, 1, 0);
    double bestSpread = Double.POSITIVE_INFINITY;
    for (int low = -1; low < (prior.alpha() > -2 ? POINTS : 0); low++) {
      for (int high = Math.max(low, 0); high <= POINTS; high++) {
        double constant = low < 0 ? 0 : lambda[low];
        double curvature = high == POINTS ? 0 : 1 / lambda[high];
        double least = Double.POSITIVE_INFINITY;
        double most = 0;
        for (int i = 0; i < POINTS; i++) {
          double ratio = (constant + lambda[i] + curvature * lambda[i] * lambda[i]) / target[i];
          least = Math.min(least, ratio);
          most = Math.max(most, ratio);
        }
        // The margin keeps rounding, which depends on the layout of ranks, from breaking ties.
        if (most / least < bestSpread * (1 - 1e-6)) {
          bestSpread = most / least;
          double scale = 1 / Math.sqrt(most * least);
          best = new BandedFit(1, scale * constant, scale, scale * curvature);
        }
      }
    }
    return new Best(best, bestSpread);
  }
}
