package org.gainsmith.sampler.gibbs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.Models;
import org.gainsmith.sampler.Quantity;
import org.gainsmith.sampler.Trace;
import org.gainsmith.simulation.SyntheticGrams;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Gains that are no power law, under the default model. Neighbouring pulls are correlated, so their
 * rms scatters by about 0.15 and the bound of 1.6 on it errs once in 10,000.
 */
class RealGainsTest {
  private static final int PIDS = 240;
  private static final int DRAWS = 120;
  private static final SyntheticGrams BAND =
      new SyntheticGrams("a", new double[] {0.08, 0.05}, PIDS, 1, 2e-6, 2e-5, -2.5, 0, 1);

  /** A run in which the second detector's gain is multiplied by a function of the position. */
  private record Run(double[] truth, Map<String, double[]> setup, Trace trace) {
    static Run of(IntToDoubleFunction factor) {
      GainSampler sampler = sampler(factor);
      return new Run(gains(factor), sampler.setup(), Trace.of(sampler, DRAWS));
    }

    static double[] gains(IntToDoubleFunction factor) {
      double[] gains = BAND.gains(1);
      Arrays.setAll(gains, j -> gains[j] * factor.applyAsDouble(j));
      return gains;
    }

    static GainSampler sampler(IntToDoubleFunction factor) {
      return new Models().prepare(BAND.reduced(i -> i == 1 ? gains(factor) : BAND.gains(i)));
    }

    static boolean noticesStep(IntToDoubleFunction factor) {
      return sampler(factor).quantities().stream()
          .map(Quantity::name)
          .anyMatch(List.of(ArrayNames.JUMP_SIZE, ArrayNames.POSSIBLE_JUMP_SIZE)::contains);
    }

    double[] found(int detector, String array) {
      return setup.getOrDefault(ArrayNames.ofDetector(detector, array), new double[0]);
    }

    double[] drift(int position) {
      return trace.series(ArrayNames.ofDetector(1, ArrayNames.DRIFT), position);
    }

    double error(int position) {
      return StatUtils.mean(drift(position)) - (truth[position] / StatUtils.mean(truth) - 1);
    }

    double rmsError(IntPredicate counted) {
      return Math.sqrt(
          IntStream.range(0, PIDS)
              .filter(counted)
              .mapToDouble(j -> error(j) * error(j))
              .average()
              .orElseThrow());
    }

    void assertRightErrorBars() {
      double[] pulls =
          IntStream.range(0, PIDS)
              .mapToDouble(j -> Math.abs(error(j)) / Trace.sigma(drift(j)))
              .toArray();
      assertThat(Math.sqrt(StatUtils.sumSq(pulls) / PIDS)).isBetween(0.4, 1.6);
      assertThat(StatUtils.max(pulls)).isLessThan(5);
    }
  }

  private static final Run SOUND = Run.of(j -> 1);

  @Test
  void soundGainsHaveNoFeatures() {
    for (String array :
        List.of(
            ArrayNames.JUMPS,
            ArrayNames.POSSIBLE_JUMPS,
            ArrayNames.EXCURSIONS,
            ArrayNames.LINE_FREQUENCIES)) {
      assertThat(SOUND.found(1, array)).as(array).isEmpty();
    }
    SOUND.assertRightErrorBars();
  }

  @ParameterizedTest
  @CsvSource({"100, 1, 0.03", "100, 2, 0.03", "130, 6, -0.01", "0, 2, 0.5", "239, 1, -0.9"})
  void anExcursionIsFollowedAndSpoilsNoOtherPid(int first, int length, double size) {
    IntPredicate inside = j -> j >= first && j < first + length;
    Run run = Run.of(j -> inside.test(j) ? 1 + size : 1);
    assertThat(run.found(1, ArrayNames.EXCURSIONS))
        .contains(first + 1, first + length)
        .hasSizeLessThan(length + 3);
    assertThat(run.found(1, ArrayNames.JUMPS)).isEmpty();
    assertThat(run.rmsError(inside.negate())).isLessThan(1.25 * SOUND.rmsError(inside.negate()));
    run.assertRightErrorBars();
  }

  /** The share is that of the jump which the PID before it has made already. */
  @ParameterizedTest
  @CsvSource({"3, 0", "100, 0", "0.05, 0", "1.3, 0.3"})
  void aJumpOfAnySizeIsOneJump(double factor, double share) {
    Run run = Run.of(j -> j > 110 ? factor : j == 110 ? 1 + share * (factor - 1) : 1);
    assertThat(run.found(0, ArrayNames.JUMPS)).isEmpty();
    assertThat(run.found(1, ArrayNames.JUMPS)).containsExactly(112);
    run.assertRightErrorBars();
  }

  @ParameterizedTest
  @ValueSource(doubles = {6, 4.3, 17})
  void aSawtoothGivesThePriorItsLines(double period) {
    Run run = Run.of(j -> 1 + 0.006 * (j / period % 1));
    assertEquals(1 / period, run.found(1, ArrayNames.LINE_FREQUENCIES)[0], 0.5 / PIDS);
    assertThat(run.found(1, ArrayNames.JUMPS)).isEmpty();
    run.assertRightErrorBars();
  }

  @Test
  void whiteScatterGivesThePriorItsFloor() {
    double[] scatter = RandomStream.of(4).gaussians(PIDS);
    Run run = Run.of(j -> 1 + 0.003 * scatter[j]);
    assertEquals(
        0.003,
        run.trace.mean(ArrayNames.PRIOR_WHITE, 1),
        4.5 * run.trace.sigma(ArrayNames.PRIOR_WHITE, 1));
    assertThat(run.trace.sigma(ArrayNames.PRIOR_WHITE, 1)).isLessThan(5e-4);
    assertThat(run.found(1, ArrayNames.EXCURSIONS)).isEmpty();
    run.assertRightErrorBars();
  }

  @Test
  void aJumpUnderTheThresholdIsPossibleAndWidensTheErrorBarsBesideIt() {
    // The least of these steps that the search notices at all.
    Run run =
        DoubleStream.iterate(0.002, size -> size < 0.02, size -> 1.1 * size)
            .mapToObj(size -> (IntToDoubleFunction) j -> j >= 120 ? 1 + size : 1)
            .filter(Run::noticesStep)
            .findFirst()
            .map(Run::of)
            .orElseThrow();
    assertThat(run.found(1, ArrayNames.JUMPS)).isEmpty();
    assertEquals(121, run.found(1, ArrayNames.POSSIBLE_JUMPS)[0], 5);
    assertThat(Trace.sigma(run.drift(119))).isGreaterThan(1.3 * Trace.sigma(SOUND.drift(119)));
    run.assertRightErrorBars();
  }
}
