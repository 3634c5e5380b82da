package org.gainsmith.sampler.drift;

import java.util.Arrays;
import org.gainsmith.numerics.CosineTransform;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.sliced.CosineFilters;
import org.gainsmith.parallel.sliced.Slice;

/** One detector's grid of PID numbers: which are accepted, and which this rank holds. */
public final class DriftGrid {
  private final Slice slice;
  private final int[] acceptedBefore;
  private final double[] indicator;
  private final double[] indicatorModes;
  private final double[] logFrequencies;
  private final CosineTransform transform;
  private final CosineFilters filters;

  /** Takes the flags of the whole grid, of which at least one is true. */
  public DriftGrid(Slice slice, boolean[] accepted) {
    int n = slice.length();
    this.slice = slice;
    acceptedBefore = new int[n + 1];
    double[] whole = new double[n];
    for (int j = 0; j < n; j++) {
      whole[j] = accepted[j] ? 1 : 0;
      acceptedBefore[j + 1] = acceptedBefore[j] + (int) whole[j];
    }
    indicator = slice.cut(whole);
    transform = new CosineTransform(n);
    indicatorModes = transform.forward(whole);
    filters = new CosineFilters(slice, transform);
    logFrequencies = new double[n];
    Arrays.setAll(logFrequencies, k -> Math.log(k / (2.0 * n)));
  }

  public Slice slice() {
    return slice;
  }

  public int length() {
    return slice.length();
  }

  /** How many accepted PIDs lie before a position; {@link #length()} counts them all. */
  public int acceptedBefore(int position) {
    return acceptedBefore[position];
  }

  /** Whether the PID at a position of the whole grid is accepted. */
  public boolean accepted(int position) {
    return acceptedBefore[position + 1] > acceptedBefore[position];
  }

  public int acceptedCount() {
    return acceptedBefore[length()];
  }

  /** This rank's share of c, which is 1 at accepted PIDs and 0 elsewhere. */
  double[] indicator() {
    return indicator;
  }

  /** The cosine transform of the whole of c. */
  double[] indicatorModes() {
    return indicatorModes;
  }

  /** ln f_k for every mode, with f_k = k/2n cycles per PID. */
  double[] logFrequencies() {
    return logFrequencies;
  }

  CosineTransform transform() {
    return transform;
  }

  CosineFilters filters() {
    return filters;
  }

  /** The cosine modes of a sliced vector, whole on every rank. */
  double[] modesOf(double[] share) {
    return transform.forward(slice.join(share));
  }

  /** This rank's share of the vector with these cosine modes. */
  double[] seriesOf(double[] modes) {
    return slice.cut(transform.inverse(modes));
  }

  /** cᵀx for a sliced x, which may have further elements after the share. */
  double acceptedSum(double[] share) {
    return slice.group().sum(Vectors.dot(indicator, share));
  }

  /** Shifts a sliced vector so that it sums to zero over the accepted PIDs; returns its mean. */
  public double centre(double[] share) {
    double mean = acceptedSum(share) / acceptedCount();
    for (int j = 0; j < share.length; j++) {
      share[j] -= mean;
    }
    return mean;
  }

  /** x += scale·S·steps, where column i of S is 1 from position jumps[i] on. */
  public void addSteps(double[] share, int[] jumps, double[] steps, double scale) {
    double height = 0;
    for (int i = 0; i < jumps.length; i++) {
      height += scale * steps[i];
      int end = slice.clamp(i + 1 < jumps.length ? jumps[i + 1] : length());
      for (int j = slice.clamp(jumps[i]); j < end; j++) {
        share[j] += height;
      }
    }
  }

  /** This rank's part of Sᵀx: the sum of its share from each jump on. */
  double[] sumsAfter(double[] share, int[] jumps) {
    double[] sums = new double[jumps.length];
    double total = 0;
    int j = slice.size();
    for (int i = jumps.length - 1; i >= 0; i--) {
      for (int first = slice.clamp(jumps[i]); j > first; ) {
        total += share[--j];
      }
      sums[i] = total;
    }
    return sums;
  }
}
