package org.gainsmith.diagnostics;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;
import org.gainsmith.numerics.FastLength;
import org.gainsmith.numerics.RealFft;

/**
 * Autocorrelation of equally long chains, as in Vehtari et al. (2021, Bayesian Analysis 16, 667).
 * Chains that disagree count as correlated at every lag.
 */
public final class Autocorrelation {
  private Autocorrelation() {}

  /**
   * Returns ρ_t = 1 − (W − C_t)/V for t from 0, where C_t is the chains' mean autocovariance, W
   * their mean variance and V the pooled variance. Chains need two draws; constant ones give NaN.
   */
  public static double[] of(double[][] chains) {
    int n = chains[0].length;
    double[] covariance = meanAutocovariance(chains);
    double within = covariance[0] * n / (n - 1);
    double pooled = covariance[0] + varianceOfMeans(chains);
    double[] rho = new double[n];
    Arrays.setAll(rho, lag -> lag == 0 ? 1 : 1 - (within - covariance[lag]) / pooled);
    return rho;
  }

  /**
   * The integrated time τ = 1 + 2Σρ_t, summed over Geyer's initial monotone sequence: pairs of lags
   * count while they are positive, and none counts for more than the one before.
   */
  static double integratedTime(double[][] chains) {
    double[] rho = of(chains);
    double tau = -1;
    double ceiling = Double.POSITIVE_INFINITY;
    int lag = 0;
    for (; lag + 4 < rho.length && rho[lag] + rho[lag + 1] > 0; lag += 2) {
      ceiling = Math.min(ceiling, rho[lag] + rho[lag + 1]);
      tau += 2 * ceiling;
    }
    // The last even lag steadies the sum for antithetic chains; the floor caps their ESS.
    tau += Math.max(rho[lag], 0);
    return Math.max(tau, 1 / Math.log10((double) chains.length * rho.length));
  }

  static double varianceOfMeans(double[][] chains) {
    return StatUtils.variance(Arrays.stream(chains).mapToDouble(StatUtils::mean).toArray());
  }

  private static double[] meanAutocovariance(double[][] chains) {
    int n = chains[0].length;
    // Padding to twice the length keeps the ends of a chain from meeting.
    RealFft fft = new RealFft(FastLength.atLeast(2 * n));
    double[] power = new double[fft.spectrumSize()];
    for (double[] chain : chains) {
      double mean = StatUtils.mean(chain);
      double[] modes = new double[fft.spectrumSize()];
      for (int i = 0; i < n; i++) {
        modes[i] = chain[i] - mean;
      }
      fft.forward(modes);
      for (int k = 0; k < modes.length; k += 2) {
        power[k] += (modes[k] * modes[k] + modes[k + 1] * modes[k + 1]) / n / chains.length;
      }
    }
    fft.inverse(power);
    return power;
  }
}
