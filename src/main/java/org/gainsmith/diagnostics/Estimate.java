package org.gainsmith.diagnostics;

import static java.lang.Double.NaN;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;

/**
 * One quantity's posterior and how far its chains can be trusted, after Vehtari et al. (2021,
 * Bayesian Analysis 16, 667). The diagnostics are NaN for a constant, or with too few draws.
 *
 * @param sigma the posterior standard deviation
 * @param ess bulk effective sample size: that of the rank-normalised split chains
 * @param tailEss the smaller effective sample size of the 5 % and 95 % quantiles
 * @param rhat the larger of the rank-normalised split R-hat and its folded version
 * @param mcse Monte Carlo standard error of the mean
 * @param tau integrated autocorrelation time in draws: the draws per unit of {@code ess}
 */
public record Estimate(
    double mean, double sigma, double ess, double tailEss, double rhat, double mcse, double tau) {

  /** Half a chain needs five draws before any lag can be summed. */
  public static final int MIN_DRAWS_PER_CHAIN = 10;

  /** Summarises draws held as [chain][draw]. Chains may differ in length; one must have a draw. */
  public static Estimate of(double[][] chains) {
    double[] all = Draws.sorted(chains);
    if (all.length > 1 && all[0] == all[all.length - 1]) {
      return new Estimate(all[0], 0, NaN, NaN, NaN, 0, NaN);
    }
    double mean = StatUtils.mean(all);
    double sigma = all.length > 1 ? Math.sqrt(StatUtils.variance(all, mean)) : NaN;
    double[][] level = Draws.levelled(chains);
    if (level[0].length < MIN_DRAWS_PER_CHAIN || !Double.isFinite(sigma)) {
      return new Estimate(mean, sigma, NaN, NaN, NaN, NaN, NaN);
    }
    double[][] halves = Draws.split(level);
    double[][] scores = Draws.normalScores(halves);
    double median = Draws.quantile(all, 0.5);
    double folded = rhat(Draws.normalScores(Draws.map(halves, x -> Math.abs(x - median))));
    double tau = Autocorrelation.integratedTime(scores);
    return new Estimate(
        mean,
        sigma,
        halves.length * (double) halves[0].length / tau,
        tailEss(halves, all),
        Double.isNaN(folded) ? rhat(scores) : Math.max(rhat(scores), folded),
        sigma / Math.sqrt(ess(halves)),
        tau);
  }

  /** Whether every draw was the same, as for a quantity that is held fixed. */
  public boolean isConstant() {
    return sigma == 0;
  }

  /** A quantity with few values may have no draws beyond a quantile; the other tail then counts. */
  private static double tailEss(double[][] halves, double[] sorted) {
    return Arrays.stream(new double[] {0.05, 0.95})
        .map(probability -> Draws.quantile(sorted, probability))
        .map(quantile -> ess(Draws.map(halves, x -> x <= quantile ? 1 : 0)))
        .filter(Double::isFinite)
        .min()
        .orElse(NaN);
  }

  private static double ess(double[][] chains) {
    double[] first = chains[0];
    if (Arrays.stream(chains).flatMapToDouble(Arrays::stream).allMatch(x -> x == first[0])) {
      return NaN;
    }
    return chains.length * (double) first.length / Autocorrelation.integratedTime(chains);
  }

  /** √(V/W): the pooled variance against the mean variance within chains. */
  private static double rhat(double[][] chains) {
    double n = chains[0].length;
    double within = Arrays.stream(chains).mapToDouble(StatUtils::variance).sum() / chains.length;
    return Math.sqrt((n - 1) / n + Autocorrelation.varianceOfMeans(chains) / within);
  }
}
