package org.gainsmith.sampler.drift;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.stat.StatUtils;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.testing.DenseGaussian;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PriorStepTest {
  private static final int N = 48;
  private static final int BATCHES = 40;
  private static final int BATCH_DRAWS = 250;

  private static double[] statistics(double logSigma, double alpha) {
    double x = logSigma + 9;
    double y = alpha + 2.25;
    return new double[] {x, y, x * x, y * y, x * y};
  }

  /** The posterior means of the statistics, from the dense marginal likelihood on a grid. */
  private static double[] exact(DriftProblem problem, int[] jumps) {
    RealVector rightHandSide = MatrixUtils.createRealVector(problem.rightHandSide(jumps.length));
    RealMatrix data = problem.precision(MatrixUtils.createRealMatrix(N, N), jumps);
    double[] sums = new double[5];
    double total = 0;
    double reference = Double.NaN;
    for (double alpha = Hyperprior.MIN_ALPHA + 0.05; alpha < Hyperprior.MAX_ALPHA; alpha += 0.1) {
      RealMatrix unit =
          problem.precision(DenseGaussian.priorPrecision(N, 1e-6, alpha), jumps).subtract(data);
      for (double logSigma = -14; logSigma < -5; logSigma += 0.15) {
        CholeskyDecomposition factor =
            DenseGaussian.factor(data.add(unit.scalarMultiply(1e-12 * Math.exp(-2 * logSigma))));
        double log = rightHandSide.dotProduct(factor.getSolver().solve(rightHandSide)) / 2;
        for (int i = 0; i < rightHandSide.getDimension(); i++) {
          log -= Math.log(factor.getL().getEntry(i, i));
        }
        for (int k = 1; k < N; k++) {
          log -= logSigma + alpha / 2 * Math.log(k / (2.0 * N));
        }
        reference = Double.isNaN(reference) ? log : reference;
        double weight = Math.exp(log - reference);
        total += weight;
        double[] statistics = statistics(logSigma, alpha);
        for (int s = 0; s < sums.length; s++) {
          sums[s] += weight * statistics[s];
        }
      }
    }
    return MatrixUtils.createRealVector(sums).mapDivide(total).toArray();
  }

  /** Five t-tests at 4.5 with 39 degrees of freedom: the false-alarm rate is 3e-4. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theChainHasTheDensePosteriorOfSigmaAndAlpha(boolean withJump) {
    int[] jumps = withJump ? new int[] {30} : new int[0];
    DriftProblem problem = DriftProblem.of(N, 1e7, 1e-4, -2.5, 5);
    DriftGrid grid = problem.grid(new SingleRank());
    DriftData data = problem.data(grid);
    DriftPrior prior = new DriftPrior(grid, 1e-4, -2.5);
    Drift drift = Drift.zero(grid, jumps);
    double[][] means = new double[5][BATCHES];
    for (int i = -50; i < BATCHES * BATCH_DRAWS; i++) {
      drift = new WienerSystem(grid, data, prior, jumps).draw(drift, RandomStream.of(i, 1));
      prior = PriorStep.draw(grid, data, drift, prior, 1, RandomStream.of(i, 2));
      double[] statistics = statistics(Math.log(prior.sigma()), prior.alpha());
      for (int s = 0; s < means.length && i >= 0; s++) {
        means[s][i / BATCH_DRAWS] += statistics[s] / BATCH_DRAWS;
      }
    }
    double[] expected = exact(problem, jumps);
    for (int s = 0; s < means.length; s++) {
      double error = Math.sqrt(StatUtils.variance(means[s]) / BATCHES);
      assertEquals(expected[s], StatUtils.mean(means[s]), 4.5 * error, "statistic " + s);
    }
  }
}
