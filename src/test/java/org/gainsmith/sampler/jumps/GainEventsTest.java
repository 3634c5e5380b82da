package org.gainsmith.sampler.jumps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.StatUtils;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.drift.DriftGrid;
import org.gainsmith.sampler.drift.DriftPrior;
import org.gainsmith.sampler.drift.DriftProblem;
import org.gainsmith.sampler.drift.GainEvents;
import org.gainsmith.sampler.drift.GainEvents.Excursion;
import org.gainsmith.sampler.drift.GainEvents.JumpRange;
import org.gainsmith.sampler.drift.GainEvents.PossibleJump;
import org.gainsmith.sampler.drift.WienerSystem;
import org.gainsmith.testing.DenseGaussian;
import org.junit.jupiter.api.Test;

/** A chain with a jump, two excursions and a possible jump, against the sum over all its models. */
class GainEventsTest {
  private static final int N = 40;
  private static final double SIGMA = 5e-5;
  private static final int JUMP = 8;
  private static final int EXCURSION = 33;
  private static final JumpRange RANGE = new JumpRange(18, 27, 22, 4e-3);
  private static final int BATCHES = 40;
  private static final int BATCH_DRAWS = 200;

  // The unknowns are δ and then these.
  private static final int STEP = N;
  private static final int FIRST_EXCURSION = N + 1;
  private static final int POSSIBLE = N + 3;

  private final DriftProblem problem = problem();

  /** The added features sum to zero over the accepted PIDs, as the drift must. */
  private static DriftProblem problem() {
    DriftProblem smooth = DriftProblem.of(N, 1e7, SIGMA, -2.5, 7);
    DriftProblem stepped =
        smooth
            .withStep(JUMP, 0.01)
            .withStep(22, 0.0025)
            .withStep(EXCURSION, 0.02)
            .withStep(EXCURSION + 2, -0.02);
    double mean =
        IntStream.range(0, N)
            .filter(j -> smooth.weights()[j] > 0)
            .mapToDouble(
                j -> (stepped.projections()[j] - smooth.projections()[j]) / smooth.weights()[j])
            .average()
            .orElseThrow();
    return stepped.withStep(0, -mean);
  }

  /** The unknowns' Gaussian with the possible jump at one position, and its log evidence. */
  private record Model(DenseGaussian unknowns, double logEvidence) {}

  /** At position N the possible jump touches nothing, which gives the evidence without it. */
  private Model dense(int position) {
    RealMatrix smooth = MatrixUtils.createRealMatrix(N, N + 4);
    boolean[] accepted = new boolean[N + 4];
    for (int j = 0; j < N; j++) {
      accepted[j] = problem.weights()[j] > 0;
      smooth.setEntry(j, j, 1);
      smooth.setEntry(j, STEP, j >= JUMP ? -1 : 0);
      smooth.setEntry(j, FIRST_EXCURSION, j == EXCURSION ? -1 : 0);
      smooth.setEntry(j, FIRST_EXCURSION + 1, j == EXCURSION + 1 ? -1 : 0);
      smooth.setEntry(j, POSSIBLE, j >= position ? -1 : 0);
    }
    double[] diagonal = Arrays.copyOf(problem.weights(), N + 4);
    diagonal[POSSIBLE] = Math.pow(RANGE.sizeSigma(), -2);
    RealMatrix basis = DenseGaussian.zeroSumBasis(accepted);
    RealMatrix full =
        smooth
            .transpose()
            .multiply(DenseGaussian.priorPrecision(N, SIGMA, -2.5))
            .multiply(smooth)
            .add(MatrixUtils.createRealDiagonalMatrix(diagonal));
    RealMatrix precision = basis.transpose().multiply(full).multiply(basis);
    double[] rightHandSide = basis.preMultiply(Arrays.copyOf(problem.projections(), N + 4));
    DenseGaussian gaussian = DenseGaussian.of(precision, rightHandSide);
    double log = Vectors.dot(rightHandSide, gaussian.mean()) / 2;
    RealMatrix root = DenseGaussian.factor(precision).getL();
    for (int i = 0; i < root.getRowDimension(); i++) {
      log -= Math.log(root.getEntry(i, i));
    }
    return new Model(gaussian.mapped(basis), log);
  }

  /**
   * The unknowns, their squares, whether the possible jump is there, and that times its position.
   */
  private static double[] statistics(double[] means, double[] variances, int position) {
    double present = position < N ? 1 : 0;
    double[] values = means.clone();
    double[] squares = new double[values.length];
    Arrays.setAll(squares, i -> values[i] * values[i] + variances[i]);
    squares[POSSIBLE] *= present;
    return Vectors.concatenate(values, squares, new double[] {present, present * position});
  }

  private double[] exact() {
    double absent = dense(N).logEvidence;
    double[] sums = new double[2 * (N + 4) + 2];
    double total = 0;
    for (int position :
        IntStream.concat(IntStream.rangeClosed(RANGE.first(), RANGE.last()), IntStream.of(N))
            .toArray()) {
      Model model = dense(position);
      double weight =
          Math.exp(model.logEvidence - absent)
              * (position < N ? PossibleJumpStep.EXPECTED_JUMPS / N : 1);
      double[] variances =
          IntStream.range(0, N + 4)
              .mapToDouble(i -> Math.pow(model.unknowns.sigma(i), 2))
              .toArray();
      Vectors.addScaled(sums, weight, statistics(model.unknowns.mean(), variances, position));
      total += weight;
    }
    return Vectors.scaled(1 / total, sums);
  }

  /** 90 t-tests at 5 with 39 degrees of freedom: the false-alarm rate is 1e-3. */
  @Test
  void theChainHasTheDensePosterior() {
    DriftGrid grid = problem.grid(new SingleRank());
    DriftData data = problem.data(grid);
    DriftPrior prior = new DriftPrior(grid, SIGMA, -2.5);
    int[] jumps = {JUMP};
    WienerSystem system = new WienerSystem(grid, data, prior, jumps);
    Drift drift =
        Drift.zero(grid, jumps)
            .withEvents(
                new GainEvents(
                    List.of(new Excursion(EXCURSION, 0), new Excursion(EXCURSION + 1, 0)),
                    List.of(new PossibleJump(RANGE, RANGE.found(), 0))));
    double[] expected = exact();
    double[][] means = new double[BATCHES][expected.length];
    for (int i = -100; i < BATCHES * BATCH_DRAWS; i++) {
      drift = ExcursionStep.draw(grid, data, drift, RandomStream.of(i, 0).gaussians(2));
      drift = system.draw(drift, RandomStream.of(i, 1));
      drift = new PossibleJumpStep(grid, data, prior).draw(drift, system, RandomStream.of(i, 2));
      PossibleJump possible = drift.events().possibleJumps().get(0);
      double[] sizes = drift.events().excursions().stream().mapToDouble(Excursion::size).toArray();
      double[] unknowns =
          Vectors.concatenate(drift.values(), drift.steps(), sizes, new double[] {possible.size()});
      if (i >= 0) {
        int position = possible.size() == 0 ? N : possible.position();
        Vectors.addScaled(
            means[i / BATCH_DRAWS],
            1.0 / BATCH_DRAWS,
            statistics(unknowns, new double[N + 4], position));
      }
    }
    assertThat(expected[expected.length - 2]).as("probability of the jump").isBetween(0.15, 0.85);
    RealMatrix drawn = MatrixUtils.createRealMatrix(means);
    for (int s = 0; s < expected.length; s++) {
      double error = Math.sqrt(StatUtils.variance(drawn.getColumn(s)) / BATCHES);
      assertEquals(expected[s], StatUtils.mean(drawn.getColumn(s)), 5 * error, "statistic " + s);
    }
  }
}
