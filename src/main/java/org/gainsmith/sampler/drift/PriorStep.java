package org.gainsmith.sampler.drift;

import java.util.Arrays;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.parallel.sliced.Slice;

/**
 * Draws σ and α for chains that release 0.1 began, whose learnt prior is a plain power law, uniform
 * in ln σ and α within the {@link Hyperprior}'s bounds. New chains use the {@link SpectrumStep}.
 * The drift's smooth part y is marginalised.
 *
 * <p>Given y they barely move, since most of its modes only echo the prior. So an auxiliary vector
 * z = (τ − A)y + b + (τ − A)^½η is drawn, with τ = max A. Given z the data act like an experiment
 * of even weight τ, which is diagonal in the DCT, and y can be integrated out exactly ({@link
 * PriorLikelihood}). The caller must draw the drift anew straight afterwards.
 */
public final class PriorStep {

  private static final int PROPOSALS = 16;

  /** Proposal width in units of the posterior's; best for a random walk in two dimensions. */
  private static final double STRIDE = 1.7;

  private PriorStep() {}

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
      if (!new Hyperprior(unit).allowsPowerLaw(Math.exp(logSigma), alpha)) {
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
