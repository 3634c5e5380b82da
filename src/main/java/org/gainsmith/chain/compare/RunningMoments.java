package org.gainsmith.chain.compare;

/** Means and standard deviations of many cells, by Welford's updates. NaN counts as no value. */
final class RunningMoments {
  private final int[] count;
  private final double[] mean;
  private final double[] squares;

  RunningMoments(int cells) {
    count = new int[cells];
    mean = new double[cells];
    squares = new double[cells];
  }

  void add(int cell, double value) {
    if (Double.isFinite(value)) {
      double step = value - mean[cell];
      mean[cell] += step / ++count[cell];
      squares[cell] += step * (value - mean[cell]);
    }
  }

  /** NaN without a value. */
  double mean(int cell) {
    return count[cell] > 0 ? mean[cell] : Double.NaN;
  }

  /** NaN with fewer than two values. */
  double sigma(int cell) {
    return count[cell] > 1 ? Math.sqrt(squares[cell] / (count[cell] - 1)) : Double.NaN;
  }
}
