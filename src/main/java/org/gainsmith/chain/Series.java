package org.gainsmith.chain;

import java.util.Arrays;
import java.util.List;
import org.gainsmith.diagnostics.Autocorrelation;
import org.gainsmith.diagnostics.Draws;
import org.gainsmith.diagnostics.Estimate;

/**
 * What is kept of one number's samples: a summary whose size does not grow with the chain.
 *
 * @param label what the number belongs to, such as a band
 * @param median of the kept draws
 * @param traces by chain, every {@code stride}-th sample, burn-in included
 * @param autocorrelation of the kept draws, by lag from 0; empty where {@code estimate} has no ESS
 * @param runningMeans by chain, at every {@code stride}-th kept draw
 */
public record Series(
    String label,
    Estimate estimate,
    double median,
    double[][] traces,
    int stride,
    double[] autocorrelation,
    List<RunningMean> runningMeans,
    Marginal marginal) {

  private static final int TRACE_POINTS = 500;
  private static final int MAX_LAG = 200;
  private static final double ROUNDING = 1e-12;

  /** False for a number that is held fixed, whose draws differ by rounding alone. */
  public boolean varies() {
    return estimate.sigma() > ROUNDING * Math.abs(estimate.mean());
  }

  /** Summarises samples held as [chain][sample], leaving out the first of each chain. */
  static Series of(String label, double[][] chains, int skipped) {
    double[][] kept = new double[chains.length][];
    double[][] traces = new double[chains.length][];
    int longest = Arrays.stream(chains).mapToInt(chain -> chain.length).max().orElseThrow();
    int stride = (longest + TRACE_POINTS - 1) / TRACE_POINTS;
    for (int c = 0; c < chains.length; c++) {
      double[] chain = chains[c];
      kept[c] = Arrays.copyOfRange(chain, Math.min(skipped, chain.length), chain.length);
      traces[c] = new double[(chain.length + stride - 1) / stride];
      Arrays.setAll(traces[c], i -> chain[i * stride]);
    }
    Estimate estimate = Estimate.of(kept);
    double[] rho =
        Double.isNaN(estimate.ess()) ? new double[0] : Autocorrelation.of(Draws.levelled(kept));
    double[] sorted = Draws.sorted(kept);
    return new Series(
        label,
        estimate,
        sorted[sorted.length / 2],
        traces,
        stride,
        Arrays.copyOf(rho, Math.min(rho.length / 2, MAX_LAG + 1)),
        Arrays.stream(kept).map(draws -> RunningMean.of(draws, stride)).toList(),
        Marginal.of(sorted));
  }
}
