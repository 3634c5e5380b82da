package org.gainsmith.sampler.drift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.gainsmith.io.RunFailedException;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.testing.DenseGaussian;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DriftSystemTest {
  private static final int[] NO_JUMPS = {};

  private static WienerSystem system(
      DriftProblem problem, DriftGrid grid, double sigma, double alpha, int[] jumps) {
    return new WienerSystem(grid, problem.data(grid), new DriftPrior(grid, sigma, alpha), jumps);
  }

  private static double[] whole(DriftGrid grid, Drift drift) {
    return Vectors.concatenate(grid.slice().join(drift.values()), drift.steps());
  }

  @ParameterizedTest
  @CsvSource({
    "60, 1, 1e-4, -2.5", "61, 1, 1e-4, -2.5", "113, 1, 1e-6, -3.5", "61, 2, 1e-2, -1.5",
    "60, 3, 1e-4, -2.5", "97, 5, 1e-4, -2", "97, 7, 1e-3, -1", "40, 20, 1e-3, 0"
  })
  void meanMatchesDenseAlgebraOnAnyGroup(int n, int ranks, double sigma, double alpha) {
    DriftProblem problem = DriftProblem.of(n, 1e7, sigma, alpha, 1).withStep(n / 2, 0.01);
    for (int[] jumps : new int[][] {NO_JUMPS, {3, n / 3, n / 2, n - 1}}) {
      DenseGaussian expected = problem.conditional(sigma, alpha, jumps);
      double[] mean =
          ThreadRanks.run(
                  ranks,
                  group -> {
                    DriftGrid grid = problem.grid(group);
                    Drift start = Drift.zero(grid, jumps);
                    return whole(grid, system(problem, grid, sigma, alpha, jumps).mean(start));
                  })
              .get(ranks - 1);
      for (int j = 0; j < mean.length; j++) {
        assertEquals(expected.mean()[j], mean[j], 0.003 * expected.sigma(j));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"30, 0", "31, 17"})
  void drawsHaveTheDenseCovariance(int n, int jump) {
    int[] jumps = jump == 0 ? NO_JUMPS : new int[] {jump};
    DriftProblem problem = DriftProblem.of(n, 1e7, 1e-4, -2.5, 2);
    DriftGrid grid = problem.grid(new SingleRank());
    WienerSystem system = system(problem, grid, 1e-4, -2.5, jumps);
    Drift start = Drift.zero(grid, jumps);
    // Element 0 follows from the zero sum, so the others have full rank.
    int size = n + jumps.length;
    DenseGaussian expected =
        problem
            .conditional(1e-4, -2.5, jumps)
            .mapped(
                MatrixUtils.createRealIdentityMatrix(size).getSubMatrix(1, size - 1, 0, size - 1));
    expected.assertDrawnBy(
        20_000,
        i -> Arrays.copyOfRange(whole(grid, system.draw(start, RandomStream.of(i))), 1, size));
  }

  /**
   * Two chains take the same random numbers, one at the tolerance of a long grid and one all but
   * exactly, so any difference in their moments is the solver's. They are compared in each PID, in
   * each cosine mode and in the jump, to the sampling error of 10,000 independent draws.
   */
  @ParameterizedTest
  @CsvSource({"1e-6, -2.5", "1e-4, -2.5", "1e-4, -1.2", "4e-3, -2.5", "1e-7, -3.5"})
  void theToleranceOfALongGridLeavesTheDrawsDistribution(double sigma, double alpha) {
    int draws = 60;
    int[] jumps = {4000};
    DriftProblem problem = DriftProblem.of(10_000, 3e4, sigma, alpha, 5).withStep(4000, 0.01);
    DriftGrid grid = problem.grid(new SingleRank());
    WienerSystem system = system(problem, grid, sigma, alpha, jumps);
    Drift loose = system.mean(Drift.zero(grid, jumps));
    Drift exact = loose;
    double[][] ofLoose = new double[draws][];
    double[][] ofExact = new double[draws][];
    int iterationsSaved = 0;
    for (int i = 0; i < draws; i++) {
      loose = system.draw(loose, RandomStream.of(i));
      iterationsSaved -= system.iterations();
      exact = system.drawClosely(exact, RandomStream.of(i));
      iterationsSaved += system.iterations();
      ofLoose[i] = Vectors.concatenate(whole(grid, loose), grid.modesOf(loose.values()));
      ofExact[i] = Vectors.concatenate(whole(grid, exact), grid.modesOf(exact.values()));
    }
    assertThat(iterationsSaved).isGreaterThan(draws);
    double meansMove = 0;
    double widthsMove = 0;
    for (int k = 0; k < ofExact[0].length; k++) {
      SummaryStatistics found = statistics(ofLoose, k);
      SummaryStatistics expected = statistics(ofExact, k);
      double width = expected.getStandardDeviation();
      meansMove = Math.max(meansMove, Math.abs(found.getMean() - expected.getMean()) / width);
      widthsMove = Math.max(widthsMove, Math.abs(found.getStandardDeviation() / width - 1));
    }
    assertThat(meansMove).isLessThan(0.01);
    assertThat(widthsMove).isLessThan(0.007);
  }

  private static SummaryStatistics statistics(double[][] draws, int element) {
    SummaryStatistics statistics = new SummaryStatistics();
    Arrays.stream(draws).forEach(draw -> statistics.addValue(draw[element]));
    return statistics;
  }

  @Test
  void unsmoothedDrawsHaveTheDenseCovariance() {
    double[] weights = {1e6, 3e7, 2e5, 8e6, 1e7};
    DriftProblem problem = new DriftProblem(weights, new double[] {2e3, -1e4, 5e2, 3e4, 0});
    DriftGrid grid = problem.grid(new SingleRank());
    UnsmoothedSystem system = new UnsmoothedSystem(grid, problem.data(grid));
    Drift start = Drift.zero(grid, NO_JUMPS);
    DenseGaussian.of(
            problem.precision(MatrixUtils.createRealMatrix(5, 5), NO_JUMPS),
            problem.rightHandSide(0))
        .assertDrawnBy(
            20_000, i -> Arrays.copyOfRange(system.draw(start, RandomStream.of(i)).values(), 1, 5));
  }

  private record Solved(double[] values, int iterations) {}

  private static Solved drawOn(Communicator group, DriftProblem problem, double sigma) {
    DriftGrid grid = problem.grid(group);
    WienerSystem system = system(problem, grid, sigma, -2.5, NO_JUMPS);
    Drift drift = system.draw(Drift.zero(grid, NO_JUMPS), RandomStream.of(1));
    return new Solved(whole(grid, drift), system.iterations());
  }

  @ParameterizedTest
  @CsvSource({"4e-3, 2", "1e-4, 3", "1e-5, 5", "1e-6, 4"})
  void aFullMissionTakesFewIterationsAndAnyGroupGivesTheSameDraw(double sigma, int ranks) {
    DriftProblem problem = DriftProblem.of(45_000, 3e4, Math.min(sigma, 1e-5), -2.5, 3);
    Solved alone = drawOn(new SingleRank(), problem, sigma);
    Solved sliced = ThreadRanks.run(ranks, group -> drawOn(group, problem, sigma)).get(0);
    assertThat(alone.iterations()).isBetween(1, 15);
    assertThat(sliced.iterations()).isEqualTo(alone.iterations());
    // No PID is known better than the weighted mean of them all.
    double leastSigma = 1 / Math.sqrt(Vectors.sum(problem.weights()));
    assertArrayEquals(alone.values(), sliced.values(), 0.01 * leastSigma);
  }

  /** One band matrix takes several times as many iterations under these priors. */
  @ParameterizedTest
  @CsvSource({"1e-4, -1", "1e-6, -1.4"})
  void aShallowPriorTakesFewIterationsAndAnyGroupSolvesAlike(double sigma, double alpha) {
    DriftProblem problem = DriftProblem.of(8000, 3e4, sigma, alpha, 3).withStep(3000, 0.01);
    int[] jumps = {3000};
    Function<Communicator, Solved> solve =
        group -> {
          DriftGrid grid = problem.grid(group);
          WienerSystem system = system(problem, grid, sigma, alpha, jumps);
          Drift drift = system.draw(Drift.zero(grid, jumps), RandomStream.of(1));
          return new Solved(whole(grid, drift), system.iterations());
        };
    Solved alone = solve.apply(new SingleRank());
    Solved sliced = ThreadRanks.run(3, solve).get(0);
    assertThat(alone.iterations()).isBetween(1, 15);
    assertThat(sliced.iterations()).isEqualTo(alone.iterations());
    assertArrayEquals(
        alone.values(), sliced.values(), 0.01 / Math.sqrt(Vectors.sum(problem.weights())));
  }

  @Test
  void aSolveThatCannotConvergeIsAnError() {
    DriftProblem problem = DriftProblem.of(30, 1e7, 1e-4, -2.5, 4);
    problem.projections()[3] = Double.NaN;
    DriftGrid grid = problem.grid(new SingleRank());
    WienerSystem system = system(problem, grid, 1e-4, -2.5, NO_JUMPS);
    assertThatThrownBy(() -> system.mean(Drift.zero(grid, NO_JUMPS)))
        .isInstanceOf(RunFailedException.class)
        .hasMessageContaining("did not converge");
  }

  @Test
  void theBoxcarFollowsTheDipoleAndStopsAtJumps() {
    // The dipole's amplitude is halved from position 60 on.
    double[] weights = IntStream.range(0, 100).mapToDouble(j -> j < 60 ? 4 : 1).toArray();
    DriftProblem problem = new DriftProblem(weights, new double[100]);
    DriftGrid grid = problem.grid(new SingleRank());
    double[] spikes = new double[100];
    spikes[10] = 1;
    spikes[31] = 1;
    spikes[80] = 1;
    Drift raw = new Drift(spikes, NO_JUMPS, new double[0]);
    double[] smooth = Boxcar.smooth(grid, problem.data(grid), raw, new int[] {30}, 4).values();
    assertThat(IntStream.range(0, 100).filter(j -> smooth[j] > smooth[50] + 1e-9))
        .containsExactly(8, 9, 10, 11, 12, 30, 31, 32, 33, 76, 77, 78, 79, 80, 81, 82, 83, 84);
    assertEquals(0.2, smooth[10] - smooth[50], 1e-12);
    assertEquals(0, Vectors.sum(smooth), 1e-12);
  }
}
