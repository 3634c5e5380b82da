package org.gainsmith.sampler.jumps;

import java.util.Arrays;
import org.gainsmith.numerics.BandedFactor;
import org.gainsmith.numerics.Vectors;

/** Fits a {@link TrendModel}'s trend and steps, at one smoothness, to any series on the grid. */
final class TrendFilter {
  private final double[] weights;
  private final double slopeWeight;
  private final double curvatureWeight;
  private final int steps;
  private final BandedFactor factor;

  TrendFilter(double[] weights, double slopeWeight, double curvatureWeight, int[] jumps) {
    this.weights = weights;
    this.slopeWeight = slopeWeight;
    this.curvatureWeight = curvatureWeight;
    steps = jumps.length;
    factor = new BandedFactor(weights, slopeWeight, curvatureWeight, jumps);
  }

  BandedFactor factor() {
    return factor;
  }

  /** The fitted trend, steps included. */
  double[] trend(double[] series) {
    return Arrays.copyOf(solve(series), weights.length);
  }

  /** The fitted size of one of the steps. */
  double step(double[] series, int index) {
    return solve(series)[weights.length + index];
  }

  /** The weighted residuals from the trend, which are the series' inverse covariance times it. */
  double[] whiten(double[] series) {
    double[] residuals = trend(series);
    for (int j = 0; j < residuals.length; j++) {
      residuals[j] = weights[j] * (series[j] - residuals[j]);
    }
    return residuals;
  }

  /** The variance of Σ c_j·trend_j. */
  double varianceOfTrend(double[] coefficients) {
    return Vectors.dot(
        coefficients, factor.solve(Arrays.copyOf(coefficients, weights.length + steps)));
  }

  double varianceOfStep(int index) {
    double[] unit = new double[weights.length + steps];
    unit[weights.length + index] = 1;
    return factor.solve(unit)[weights.length + index];
  }

  /** The trend's prior power at a frequency in cycles per PID. */
  double power(double frequency) {
    double eigenvalue = 4 * Math.pow(Math.sin(Math.PI * frequency), 2);
    return 1 / (eigenvalue * (slopeWeight + curvatureWeight * eigenvalue));
  }

  private double[] solve(double[] series) {
    double[] rightHandSide = new double[weights.length + steps];
    for (int j = 0; j < weights.length; j++) {
      rightHandSide[j] = weights[j] * series[j];
    }
    return factor.solve(rightHandSide);
  }
}
