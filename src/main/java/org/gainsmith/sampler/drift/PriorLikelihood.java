package org.gainsmith.sampler.drift;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gainsmith.numerics.Cholesky;

/**
 * The likelihood of a prior with precisions λ_k, given data z of even weight τ and the value t of
 * the constrained sum cᵀy. In the DCT, with V_k = 1/(τ + λ_k):
 *
 * <p>2 ln L = Σ_{k≥1} [ln(λ_k V_k) + z_k²V_k] − (t − Σ c_k z_k V_k)²/Σ c_k²V_k − ln Σ c_k²V_k.
 *
 * <p>Each element of the arrays is a sum over a bin of modes; bin 0 is the free mode alone.
 */
record PriorLikelihood(
    double tau,
    double target,
    double[] counts,
    double[] logFrequencies,
    double[] zz,
    double[] cz,
    double[] cc) {

  /** A bin spans one part in this many of its frequency. */
  private static final int BIN_RESOLUTION = 32;

  /** Keep proposals near the hyperprior's size where the data say nothing about ln σ or α. */
  private static final double[] LEAST_INFORMATION = {0.1, 2};

  /** The likelihood at one prior, with the Fisher information on (ln σ, α) there. */
  record Point(double logSigma, double alpha, double logValue, Cholesky information) {}

  static PriorLikelihood of(DriftGrid grid, double tau, double[] z, double target) {
    double[] c = grid.indicatorModes();
    double[][] sums = new double[4][z.length];
    for (int k = 0; k < z.length; k++) {
      sums[0][k] = 1;
      sums[1][k] = z[k] * z[k];
      sums[2][k] = c[k] * z[k];
      sums[3][k] = c[k] * c[k];
    }
    return new PriorLikelihood(
        tau, target, sums[0], grid.logFrequencies(), sums[1], sums[2], sums[3]);
  }

  /** An approximation with some hundreds of logarithmic bins. */
  PriorLikelihood binned() {
    int[] edges =
        IntStream.iterate(0, k -> k < counts.length, k -> k + 1 + k / BIN_RESOLUTION).toArray();
    double[] binCounts = sumBins(counts, edges);
    double[] meanLogs = sumBins(logFrequencies, edges);
    Arrays.setAll(meanLogs, bin -> meanLogs[bin] / binCounts[bin]);
    return new PriorLikelihood(
        tau,
        target,
        binCounts,
        meanLogs,
        sumBins(zz, edges),
        sumBins(cz, edges),
        sumBins(cc, edges));
  }

  private static double[] sumBins(double[] values, int[] edges) {
    double[] sums = new double[edges.length];
    for (int bin = 0; bin < edges.length; bin++) {
      int end = bin + 1 < edges.length ? edges[bin + 1] : values.length;
      for (int k = edges[bin]; k < end; k++) {
        sums[bin] += values[k];
      }
    }
    return sums;
  }

  /** Returns ln L up to a constant, for the given precision in each bin. */
  double logValue(double[] precisions) {
    double total = 0;
    double mean = cz[0] / tau;
    double variance = cc[0] / tau;
    for (int k = 1; k < precisions.length; k++) {
      double v = 1 / (tau + precisions[k]);
      total += counts[k] * Math.log(precisions[k] * v) + zz[k] * v;
      mean += cz[k] * v;
      variance += cc[k] * v;
    }
    return (total - (target - mean) * (target - mean) / variance - Math.log(variance)) / 2;
  }

  Point at(double logSigma, double alpha) {
    double[] precisions = new double[counts.length];
    double[][] fisher = {{LEAST_INFORMATION[0], 0}, {0, LEAST_INFORMATION[1]}};
    for (int k = 1; k < precisions.length; k++) {
      precisions[k] = Math.exp(-alpha * logFrequencies[k] - 2 * logSigma);
      double share = tau / (tau + precisions[k]);
      double weight = counts[k] * share * share / 2;
      fisher[0][0] += 4 * weight;
      fisher[1][0] += 2 * weight * logFrequencies[k];
      fisher[1][1] += weight * logFrequencies[k] * logFrequencies[k];
    }
    return new Point(logSigma, alpha, logValue(precisions), Cholesky.of(fisher).orElseThrow());
  }
}
