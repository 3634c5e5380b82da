package org.gainsmith.sampler.drift;

import java.util.Arrays;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.parallel.sliced.Slice;

/**
 * Draws the prior's σ and α with the drift's smooth part y marginalised.
 *
 * <p>Given y they barely move, since most of its modes only echo the prior. So an auxiliary vector
 * z = (τ − A)y + b + (τ − A)^½η is drawn, with τ = max A. Given z the data act like an experiment
 * of even weight τ, which is diagonal in the DCT, and y can be integrated out exactly ({@link
 * PriorLikelihood}). The caller must draw the drift anew straight afterwards.
 */
public final class PriorStep {
  /** The hyperprior is uniform in ln σ0 and α within these bounds. */
  public static final double MIN_SIGMA0 = 1e-9;

  public static final double MAX_SIGMA0 = 0.1;
  public static final double MIN_ALPHA = -3.5;
  public static final double MAX_ALPHA = -1;

  private static final int PROPOSALS = 16;

  /** Proposal width in units of the posterior's; best for a random walk in two dimensions. */
  private static final double STRIDE = 1.7;

  private PriorStep() {}

  /** The prior nearest to the given one that the hyperprior allows. */
  public static DriftPrior clamped(DriftGrid grid, double unit, double sigma, double alpha) {
    return new DriftPrior(
        grid,
        Math.max(2 * MIN_SIGMA0 * unit, Math.min(MAX_SIGMA0 * unit / 2, sigma)),
        Math.max(MIN_ALPHA + 0.1, Math.min(MAX_ALPHA - 0.1, alpha)));
  }

  /**
   * Makes one draw.
   *
   * @param unit the detector's mean gain over g0, so that σ = unit·σ0
   */
  public static DriftPrior draw(
      DriftGrid grid,
      DriftData data,
      Drift drift,
      DriftPrior current,
      double unit,
      RandomStream random) {
    PriorLikelihood exact = augment(grid, data, drift, random.child(0));
    PriorLikelihood binned = exact.binned();
    RandomStream walk = random.child(1);

    // A reversible walk on the cheap binned likelihood serves as one proposal for the exact one.
    PriorLikelihood.Point start = binned.at(Math.log(current.sigma()), current.alpha());
    PriorLikelihood.Point here = start;
    for (int i = 0; i < PROPOSALS; i++) {
      double[] step = here.information().solveUpper(walk.gaussians(2));
      double threshold = Math.log(walk.nextDouble());
      double logSigma = here.logSigma() + STRIDE * step[0];
      double alpha = here.alpha() + STRIDE * step[1];
      double sigma0 = Math.exp(logSigma) / unit;
      if (sigma0 < MIN_SIGMA0 || sigma0 > MAX_SIGMA0 || alpha < MIN_ALPHA || alpha > MAX_ALPHA) {
        continue;
      }
      PriorLikelihood.Point there = binned.at(logSigma, alpha);
      if (threshold < logWeight(there, step) - logWeight(here, step)) {
        here = there;
      }
    }
    DriftPrior proposed = new DriftPrior(grid, Math.exp(here.logSigma()), here.alpha());
    double logRatio =
        (exact.logValue(proposed.precisions()) - here.logValue())
            - (exact.logValue(current.precisions()) - start.logValue());
    return Math.log(walk.nextDouble()) < logRatio ? proposed : current;
  }

  /** The log of the likelihood at a point times the density of proposing ±step from it. */
  private static double logWeight(PriorLikelihood.Point point, double[] step) {
    return point.logValue()
        + (point.information().logDeterminant() - point.information().quadraticForm(step)) / 2;
  }

  private static PriorLikelihood augment(
      DriftGrid grid, DriftData data, Drift drift, RandomStream random) {
    Slice slice = grid.slice();
    double[] largest = {Arrays.stream(data.weights()).max().orElse(0)};
    double tau = Arrays.stream(slice.join(largest)).max().orElseThrow();
    double[] smooth = drift.smoothPart(grid);
    double[] z = data.gradient(drift.values());
    int from = slice.from();
    for (int j = 0; j < z.length; j++) {
      z[j] += tau * smooth[j] + Math.sqrt(tau - data.weights()[j]) * random.gaussianAt(from + j);
    }
    return PriorLikelihood.of(grid, tau, grid.modesOf(z), grid.acceptedSum(smooth));
  }
}
