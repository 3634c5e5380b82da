package org.gainsmith.sampler.drift;

import java.util.Arrays;

/**
 * The smoother of the Planck data processing, for comparison: a weighted running mean of the
 * unsmoothed draw. Its window is inversely proportional to the dipole's amplitude √A, within a
 * factor of four of the nominal one, and stops at jumps. The spread of its draws is the estimator's
 * noise; it leaves out the error of smoothing, so it is no posterior.
 */
public final class Boxcar {
  private static final double MAX_STRETCH = 4;

  private Boxcar() {}

  /** Smooths with a window of {@code nominalPids} where the amplitude has its median. */
  public static Drift smooth(
      DriftGrid grid, DriftData data, Drift unsmoothed, int[] jumps, int nominalPids) {
    int n = grid.length();
    double[] weights = grid.slice().join(data.weights());
    double[] values = grid.slice().join(unsmoothed.values());
    double[] weightBefore = new double[n + 1];
    double[] momentBefore = new double[n + 1];
    for (int j = 0; j < n; j++) {
      weightBefore[j + 1] = weightBefore[j] + weights[j];
      momentBefore[j + 1] = momentBefore[j] + weights[j] * values[j];
    }
    double[] positive = Arrays.stream(weights).filter(a -> a > 0).sorted().toArray();
    double median = positive[positive.length / 2];
    double[] smoothed = new double[n];
    double[] steps = new double[jumps.length];
    for (int stretch = 0; stretch <= jumps.length; stretch++) {
      int first = stretch == 0 ? 0 : jumps[stretch - 1];
      int end = stretch == jumps.length ? n : jumps[stretch];
      double[] means = new double[end - first];
      for (int j = first; j < end; j++) {
        double factor =
            Math.max(1 / MAX_STRETCH, Math.min(MAX_STRETCH, Math.sqrt(median / weights[j])));
        int half = (int) (factor * nominalPids / 2);
        int from = Math.max(first, j - half);
        int to = Math.min(end, j + half + 1);
        means[j - first] =
            (momentBefore[to] - momentBefore[from]) / (weightBefore[to] - weightBefore[from]);
      }
      Gaps.interpolate(means, j -> Double.isFinite(means[j]));
      System.arraycopy(means, 0, smoothed, first, means.length);
      if (stretch > 0) {
        steps[stretch - 1] = smoothed[first] - smoothed[first - 1];
      }
    }
    double[] share = grid.slice().cut(smoothed);
    grid.centre(share);
    return new Drift(share, jumps, steps);
  }
}
