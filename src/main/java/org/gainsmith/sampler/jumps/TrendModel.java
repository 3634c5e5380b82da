package org.gainsmith.sampler.jumps;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.gainsmith.numerics.BandedFactor;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.drift.GainSpectrum;

/**
 * A quick model of one detector's raw gains, for use before the chain starts: a smooth trend with
 * the banded prior precision c₁L + c₂L², free steps, and a free factor on all variances. Unlike the
 * power law's, its marginal likelihood is exact in O(n), so it can be fitted outright.
 */
public final class TrendModel {
  private static final double FIRST_STRIDE = 1;
  private static final double LAST_STRIDE = 0.1;

  /**
   * A fitted smoothness, as two lengths in PIDs: c₁ = Ā·ℓ₁² and c₂ = Ā·ℓ₂⁴.
   *
   * @param deviance −2 ln L, with the steps at their best values
   * @param variance the factor on all variances
   */
  record Fit(double logSlopeLength, double logCurvatureLength, double deviance, double variance) {}

  private final int length;
  private final double[] weights;
  private final double[] gains;
  private final int[] usedBefore;
  private final double meanWeight;

  public TrendModel(RawGains raw) {
    length = raw.length();
    weights = raw.weights();
    usedBefore = new int[length + 1];
    for (int j = 0; j < length; j++) {
      usedBefore[j + 1] = usedBefore[j] + (weights[j] > 0 ? 1 : 0);
    }
    meanWeight = Vectors.sum(weights) / usedBefore[length];
    gains = raw.gains();
  }

  int length() {
    return length;
  }

  /** How many PIDs with weight lie before a position; {@link #length()} counts them all. */
  int usedBefore(int position) {
    return usedBefore[position];
  }

  /** What smooths any series with this smoothness and these jumps. */
  TrendFilter filter(Fit fit, int[] jumps) {
    return new TrendFilter(
        weights,
        slopeWeight(fit.logSlopeLength()),
        curvatureWeight(fit.logCurvatureLength()),
        jumps);
  }

  /** The power law that touches the fitted spectrum where the data constrain it best. */
  GainSpectrum spectrum(Fit fit) {
    double longest = Math.exp(Math.max(fit.logSlopeLength(), fit.logCurvatureLength()));
    double omega = Math.min(1, Math.max(0.5 / longest, Math.PI / length));
    double slope = slopeWeight(fit.logSlopeLength()) * Math.pow(omega, 2);
    double curvature = curvatureWeight(fit.logCurvatureLength()) * Math.pow(omega, 4);
    double alpha = Math.max(-3, -(2 * slope + 4 * curvature) / (slope + curvature));
    double variance = Math.pow(omega / (2 * Math.PI), -alpha) / (slope + curvature);
    return GainSpectrum.powerLaw(Math.sqrt(variance), alpha);
  }

  /** The best smoothness, searched from scratch. */
  Fit fit(int[] jumps) {
    Fit start =
        IntStream.rangeClosed(-1, (int) Math.log(length) + 1)
            .mapToObj(logLength -> evaluate(logLength, logLength, jumps))
            .min(Comparator.comparingDouble(Fit::deviance))
            .orElseThrow();
    return refit(start, jumps);
  }

  /** The best smoothness near a given one, by a compass search, which rounding cannot deflect. */
  Fit refit(Fit start, int[] jumps) {
    Fit best = evaluate(start.logSlopeLength(), start.logCurvatureLength(), jumps);
    int[][] directions = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, -1}};
    double limit = Math.log(10.0 * length);
    for (double stride = FIRST_STRIDE; stride > LAST_STRIDE; ) {
      double before = best.deviance();
      for (int[] direction : directions) {
        double first = best.logSlopeLength() + stride * direction[0];
        double second = best.logCurvatureLength() + stride * direction[1];
        if (Math.min(first, second) > -8 && Math.max(first, second) < limit) {
          Fit trial = evaluate(first, second, jumps);
          best = trial.deviance() < best.deviance() - 0.1 ? trial : best;
        }
      }
      stride = best.deviance() < before ? stride : stride / 2;
    }
    return best;
  }

  /** For every position, the squared significance of one more step just before it. */
  double[] stepScores(Fit fit, int[] jumps) {
    double slope = slopeWeight(fit.logSlopeLength());
    double curvature = curvatureWeight(fit.logCurvatureLength());
    TrendFilter filter = filter(fit, jumps);
    BandedFactor mirrored =
        new BandedFactor(
            IntStream.range(0, length).mapToDouble(j -> weights[length - 1 - j]).toArray(),
            slope,
            curvature,
            Arrays.stream(jumps).map(jump -> length - jump).sorted().toArray());
    double[] gradient = filter.whiten(gains);
    double[] scores = new double[length];
    double total = 0;
    for (int j = length - 1; j > 0; j--) {
      total += gradient[j];
      scores[j] = total * total * filter.factor().stepVariance(j, mirrored, slope) / fit.variance();
    }
    return scores;
  }

  private Fit evaluate(double logSlopeLength, double logCurvatureLength, int[] jumps) {
    double slope = slopeWeight(logSlopeLength);
    double curvature = curvatureWeight(logCurvatureLength);
    TrendFilter stepped = new TrendFilter(weights, slope, curvature, jumps);
    BandedFactor plain =
        jumps.length == 0
            ? stepped.factor()
            : new BandedFactor(weights, slope, curvature, new int[0]);
    int degreesOfFreedom = Math.max(1, usedBefore[length] - 1);
    double variance = Math.max(1e-30, Vectors.dot(gains, stepped.whiten(gains)) / degreesOfFreedom);
    // Π_{k≥1} (c₁ + c₂λ_k) = c₂^(n−1) sinh(nθ)/sinh θ, with cosh θ = 1 + c₁/2c₂.
    double half = Math.sqrt(slope / curvature) / 2;
    double theta = 2 * Math.log1p(half + half * half / (1 + Math.hypot(1, half)));
    double logPriorDeterminant =
        (length - 1) * (Math.log(curvature) + theta)
            + Math.log(Math.expm1(-2 * length * theta) / Math.expm1(-2 * theta));
    // The factor may cover noise that is larger than stated, but may not claim less.
    double factor = Math.max(1, variance);
    double deviance =
        plain.logDeterminant()
            - logPriorDeterminant
            + degreesOfFreedom * (Math.log(factor) + variance / factor);
    return new Fit(logSlopeLength, logCurvatureLength, deviance, factor);
  }

  private double slopeWeight(double logLength) {
    return meanWeight * Math.exp(2 * logLength);
  }

  private double curvatureWeight(double logLength) {
    return meanWeight * Math.exp(4 * logLength);
  }
}
