package org.gainsmith.sampler.jumps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.stream.IntStream;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.drift.DriftGrid;
import org.gainsmith.sampler.drift.DriftPrior;
import org.gainsmith.sampler.drift.DriftProblem;
import org.gainsmith.sampler.drift.WienerSystem;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JumpsTest {
  private static int[] find(DriftProblem problem, int... listed) {
    return new FeatureSearch(problem.grid(new SingleRank()), true)
        .of(RawGains.of(problem.weights(), problem.projections()), 1, listed)
        .jumps();
  }

  /** The finder is built for 1e-4 false alarms per detector, so 0.03 over all these together. */
  @ParameterizedTest
  @CsvSource({
    "115, 1e7, 5e-5, -2.5, 100", "115, 1e9, 1e-3, -1.5, 50", "60, 1e7, 1e-9, -2.5, 50",
    "500, 1e8, 1e-5, -3.5, 50", "3000, 3e4, 1e-5, -2.5, 20", "3000, 1e7, 1e-3, -1, 20"
  })
  void smoothDataHaveNoJumps(int n, double weight, double sigma, double alpha, int seeds) {
    assertThat(IntStream.range(0, seeds).mapToObj(s -> DriftProblem.of(n, weight, sigma, alpha, s)))
        .allSatisfy(problem -> assertThat(find(problem)).isEmpty());
  }

  @Test
  void severalJumpsAreFoundBesideAListedOne() {
    DriftProblem problem =
        DriftProblem.of(2000, 3e6, 1e-5, -2.5, 1)
            .withStep(130, 0.012)
            .withStep(410, -0.006)
            .withStep(900, 0.006)
            .withStep(1380, 0.2);
    assertThat(find(problem, 1700)).containsExactly(130, 410, 900, 1380, 1700);
  }

  @Test
  void oneWildPidIsNoJump() {
    DriftProblem problem = DriftProblem.of(500, 3e6, 1e-5, -2.5, 2);
    assertThat(find(problem.withStep(220, 0.01).withStep(221, -0.01))).isEmpty();
  }

  @Test
  void listedJumpsNeedDataOnBothSides() {
    DriftGrid grid = DriftProblem.of(100, 1, 1e-5, -2.5, 3).grid(new SingleRank());
    // Positions 33 to 35 are a gap, so the steps at 33 and 36 are the same one.
    assertThat(JumpFinder.usable(grid, new int[] {36, -4, 0, 33, 70, 70, 100, 900}))
        .containsExactly(33, 70);
  }

  @Test
  void theConditionalOfAJumpsPlaceFollowsTheLikelihood() {
    DriftProblem problem = DriftProblem.of(80, 1e6, 1e-5, -2.5, 4).withStep(40, 0.002);
    int[] jumps = {20, 40};
    ThreadRanks.run(
        3,
        group -> {
          DriftGrid grid = problem.grid(group);
          DriftData data = problem.data(grid);
          Drift drift =
              new WienerSystem(grid, data, new DriftPrior(grid, 1e-5, -2.5), jumps)
                  .draw(Drift.zero(grid, jumps), RandomStream.of(1));
          JumpStep step = JumpStep.around(grid, jumps, new int[] {20});
          assertThat(step.last()[0]).isEqualTo(step.first()[0]).isEqualTo(20);
          double[] odds = step.probabilities(grid, data, drift, 1);
          assertThat(odds).hasSizeGreaterThan(20);
          for (int m = 0; m < odds.length; m++) {
            Drift moved = JumpStep.moved(grid, drift, 1, step.first()[1] + m);
            assertEquals(
                logLikelihood(problem, grid, moved) - logLikelihood(problem, grid, drift),
                Math.log(odds[m] / odds[40 - step.first()[1]]),
                1e-9);
          }
          return odds;
        });
  }

  private static double logLikelihood(DriftProblem problem, DriftGrid grid, Drift drift) {
    double[] x = grid.slice().join(drift.values());
    return IntStream.range(0, x.length)
        .mapToDouble(j -> x[j] * (problem.projections()[j] - problem.weights()[j] * x[j] / 2))
        .sum();
  }
}
