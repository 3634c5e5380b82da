package org.gainsmith.sampler.drift;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.numerics.Cholesky;
import org.gainsmith.numerics.Vectors;

/**
 * Fits Σ_j 1/(a_j A + c₀_j + c₁_j λ + c₂_j λ²) to 1/(A + the prior's precision), by least squares
 * on the logarithm of their ratio, over all frequencies and the usual range of A. The unknowns are
 * the coefficients' logarithms, which keeps every term positive definite.
 */
final class BandedSum {
  private static final int POWERS = 4;
  private static final int FREQUENCIES = 24;
  private static final int STEPS = 25;

  /** A in units of its mean: in a gap, and as the dipole waxes and wanes. */
  private static final double[] LEVELS = {0, 0.15, 1, 2};

  /** Damps the Gauss–Newton steps. Their number is fixed, so that rounding decides nothing. */
  private static final double DAMPING = 0.03;

  private static final double LONGEST_STEP = 1;

  /** For each point A, 1, λ and λ², all over A plus the prior's precision. */
  private final List<double[]> points = new ArrayList<>();

  private final double[] logs;

  private BandedSum(DriftPrior prior, double meanWeight, int length, int longestGap) {
    // A third term saves iterations only under a shallow power law.
    int terms = prior.alpha() > -2 ? 3 : 2;
    logs = new double[terms * POWERS];
    for (int i = 0; i < FREQUENCIES; i++) {
      double frequency = 0.5 * Math.pow(length, -i / (FREQUENCIES - 1.0));
      double lambda = eigenvalue(frequency);
      for (double level : LEVELS) {
        if (level > 0 || frequency * (longestGap + 1) > 1) {
          double[] powers = {level * meanWeight, 1, lambda, lambda * lambda};
          points.add(Vectors.scaled(1 / (powers[0] + precision(prior, frequency)), powers));
        }
      }
    }
    // The terms start with their corners spread from where the prior rivals the data to Nyquist.
    double rival = Math.pow(meanWeight / precision(prior, 1), 1 / Math.max(-prior.alpha(), 0.1));
    rival = Math.max(2.0 / length, Math.min(0.1, rival));
    for (int j = 0; j < terms; j++) {
      double frequency = rival * Math.pow(0.5 / rival, (double) j / terms);
      double lambda = eigenvalue(frequency);
      double size = precision(prior, frequency);
      logs[POWERS * j] = 0.7 * Math.log(frequency / rival);
      logs[POWERS * j + 1] = Math.log(0.05 * size);
      logs[POWERS * j + 2] = Math.log(0.7 * size / lambda);
      logs[POWERS * j + 3] = Math.log(0.2 * size / (lambda * lambda));
    }
  }

  /** The terms, or the single matrix if they fit no better. */
  static List<BandedFit> of(
      DriftPrior prior, double meanWeight, int length, int longestGap, BandedFit.Best single) {
    BandedSum sum = new BandedSum(prior, meanWeight, length, longestGap);
    for (int step = 0; step < STEPS; step++) {
      sum.improve();
    }
    double[] c = sum.coefficients();
    DoubleSummaryStatistics errors =
        sum.points.stream()
            .mapToDouble(point -> error(point, c, new double[c.length]))
            .summaryStatistics();
    if (!(errors.getMax() - errors.getMin() < Math.log(single.spread()))) {
      return List.of(single.fit());
    }
    return IntStream.iterate(0, at -> at < c.length, at -> at + POWERS)
        .mapToObj(at -> new BandedFit(c[at], c[at + 1], c[at + 2], c[at + 3]))
        .toList();
  }

  private void improve() {
    double[] coefficients = coefficients();
    double[][] normal = new double[logs.length][logs.length];
    double[] rightHandSide = new double[logs.length];
    double[] slopes = new double[logs.length];
    for (double[] point : points) {
      Vectors.addScaled(rightHandSide, -error(point, coefficients, slopes), slopes);
      for (int k = 0; k < logs.length; k++) {
        Vectors.addScaled(normal[k], slopes[k], slopes);
      }
    }
    for (int k = 0; k < logs.length; k++) {
      normal[k][k] += DAMPING;
    }
    double[] step =
        Cholesky.of(normal).map(factor -> factor.solve(rightHandSide)).orElse(rightHandSide);
    double longest = Arrays.stream(step).map(Math::abs).max().orElseThrow();
    Vectors.addScaled(logs, LONGEST_STEP / Math.max(LONGEST_STEP, longest), step);
  }

  /** The logarithm of the sum over its target at one point; sets its slopes by the unknowns. */
  private static double error(double[] point, double[] coefficients, double[] slopes) {
    double sum = 0;
    for (int at = 0; at < slopes.length; at += POWERS) {
      double term = 0;
      for (int k = 0; k < POWERS; k++) {
        term += coefficients[at + k] * point[k];
      }
      for (int k = 0; k < POWERS; k++) {
        slopes[at + k] = -coefficients[at + k] * point[k] / (term * term);
      }
      sum += 1 / term;
    }
    for (int k = 0; k < slopes.length; k++) {
      slopes[k] /= sum;
    }
    return Math.log(sum);
  }

  private double[] coefficients() {
    return Arrays.stream(logs).map(Math::exp).toArray();
  }

  private static double precision(DriftPrior prior, double frequency) {
    return Math.pow(frequency, -prior.alpha()) / (prior.sigma() * prior.sigma());
  }

  private static double eigenvalue(double frequency) {
    return 4 * Math.pow(Math.sin(Math.PI * frequency), 2);
  }
}
