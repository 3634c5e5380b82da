package org.gainsmith.reduction;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collections;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.SimpleBounds;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.BOBYQAOptimizer;
import org.apache.commons.math3.util.MathArrays;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.noise.NoiseSpectrum;

/**
 * Fits the bump of one detector's noise, together with f_knee and α, by the restricted likelihood
 * of {@link NoiseFit}. One PID cannot tell a bump from a steeper slope, so a sample of PIDs shares
 * all five numbers, and each has its own σ.
 */
final class BumpFit {
  /** The fall in −2 ln L that three more parameters give by chance once in 6,000 times. */
  private static final double SIGNIFICANT = 20;

  /** The power law's level and the bump's height are searched at this many cycles per block. */
  private static final double PIVOT = 0.03;

  /** The search's units of α, log₁₀ f_peak and the width, in each of which 1 is a large step. */
  private static final double[] STEPS = {1, 0.4, 1, 0.5, 0.25};

  private static final double[] LEAST = {-14, -3.5, -5, -3, 0.3};
  private static final double[] MOST = {12, -0.4, 12, -0.3, 1.3};

  /**
   * Block averages cannot tell white noise from a shallow slope or a wide bump. This weight on
   * ln²(1 + the rest's share at the highest frequency) prefers white noise, so that σ keeps its
   * meaning.
   */
  private static final double WHITE_PREFERENCE = 10;

  private final NoiseSample sample;
  private final double pivotHz;
  private NoiseSpectrum best;
  private double lowestCost = Double.POSITIVE_INFINITY;

  private BumpFit(NoiseSample sample, NoiseSpectrum powerLaw) {
    this.sample = sample;
    pivotHz = PIVOT / sample.grid().blockSeconds();
    best = powerLaw;
  }

  /** The bump, or none if the sample does not need one beside its best {@code powerLaw}. */
  static NoiseBump of(NoiseSample sample, NoiseSpectrum powerLaw) {
    BumpFit fit = new BumpFit(sample, powerLaw);
    double level = powerLaw.alpha() * Math.log(fit.pivotHz / powerLaw.kneeHz());
    double powerLawLevel = Math.min(level - 1, 1);
    for (double peak : new double[] {-2, -1.2}) {
      fit.search(new double[] {powerLawLevel, -1, Math.max(0, Math.min(level, 2)), peak, 0.7});
    }
    NoiseBump bump = fit.best.bump();
    // Rounded, so that another processor's last bits do not ask for another cache.
    return fit.deviance(powerLaw) - fit.deviance(fit.best) > SIGNIFICANT
        ? new NoiseBump(
            rounded(bump.height()), rounded(bump.peakHz()), rounded(bump.widthDecades()))
        : NoiseBump.NONE;
  }

  private void search(double[] start) {
    for (int k = 0; k < start.length; k++) {
      start[k] = Math.max(LEAST[k], Math.min(MOST[k], start[k]));
    }
    try {
      new BOBYQAOptimizer(2 * STEPS.length + 1, 0.7, 0.03)
          .optimize(
              new ObjectiveFunction(point -> keepBest(MathArrays.ebeMultiply(point, STEPS))),
              GoalType.MINIMIZE,
              new SimpleBounds(
                  MathArrays.ebeDivide(LEAST, STEPS), MathArrays.ebeDivide(MOST, STEPS)),
              new InitialGuess(MathArrays.ebeDivide(start, STEPS)),
              new MaxEval(120));
    } catch (MathIllegalStateException e) {
      // The bump and the power law can stand in for each other, so the best point so far serves.
    }
  }

  /** A point is ln of the power law's level, α, ln height, log₁₀ of the peak, and the width. */
  private double keepBest(double[] point) {
    double peakHz = Math.pow(10, point[3]) / sample.grid().blockSeconds();
    NoiseBump bump = new NoiseBump(Math.exp(point[2]), peakHz, point[4]);
    NoiseSpectrum shape =
        new NoiseSpectrum(1, pivotHz * Math.exp(-point[0] / point[1]), point[1], bump);
    double highestHz = 0.5 / sample.grid().blockSeconds();
    double rest = Math.pow(highestHz / shape.kneeHz(), shape.alpha()) + bump.at(highestHz);
    double cost = deviance(shape) + WHITE_PREFERENCE * Math.pow(Math.log1p(rest), 2);
    if (cost < lowestCost) {
      lowestCost = cost;
      best = shape;
    }
    return Double.isFinite(cost) ? cost : lowestCost + 1e3;
  }

  private double deviance(NoiseSpectrum shape) {
    return sample.deviance(Collections.nCopies(sample.size(), shape));
  }

  private static double rounded(double value) {
    return new BigDecimal(value).round(new MathContext(3)).doubleValue();
  }
}
