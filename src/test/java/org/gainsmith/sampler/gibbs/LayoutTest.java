package org.gainsmith.sampler.gibbs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.Models;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.Sampler;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.model.SolveLayout;
import org.gainsmith.simulation.SyntheticGrams;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A chain with a learnt prior, and gains with every kind of feature, does not depend on where it
 * runs or stops.
 */
class LayoutTest {
  private static final int SWEEPS = 12;
  private static final SyntheticGrams SOURCE =
      new SyntheticGrams("a", new double[] {0.08, 0.02, 0.05}, 1009, 1, 3e-6, 1e-5, -2.5, 0.1, 1);
  private static final ReducedBand BAND =
      SOURCE.reduced(
          detector -> {
            double[] gains = SOURCE.gains(detector);
            Arrays.setAll(gains, j -> gains[j] * (1 + feature(detector, j)));
            return gains;
          });
  private static Map<String, double[]> alone;

  private static double feature(int detector, int j) {
    return switch (detector) {
      case 0 -> 0.004 * Math.sin(j) + 0.001 * RandomStream.of(j).nextGaussian();
      case 1 -> j >= 505 ? 0.012 : j == 300 || j == 301 ? 0.05 : 0;
      default -> j >= 505 ? 0.009 : 0;
    };
  }

  @BeforeAll
  static void runOnOneRank() {
    alone = on(1, 1, 0, Optional.empty(), LayoutTest::last);
  }

  /** Merges what the ranks return; a name from two of them is an error. */
  private static Map<String, double[]> on(
      int ranks,
      int threads,
      int groupSize,
      Optional<StoredArrays> setup,
      Function<Sampler, Map<String, double[]>> work) {
    return ThreadRanks.run(
            ranks,
            team ->
                work.apply(
                    GainSampler.prepare(
                        List.of(BAND),
                        new Models().build(),
                        7,
                        new Resources(team, threads, groupSize),
                        setup)))
        .stream()
        .flatMap(arrays -> arrays.entrySet().stream())
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  private static Map<String, double[]> last(Sampler sampler) {
    return advance(sampler.start(1), 0, SWEEPS);
  }

  private static Map<String, double[]> advance(Sampler.Chain chain, int from, int to) {
    for (int i = from; i < to - 1; i++) {
      chain.sweep(i);
    }
    return chain.sweep(to - 1);
  }

  private static StoredArrays stored(Map<String, double[]> arrays) {
    return name -> arrays.getOrDefault(name, new double[0]).clone();
  }

  /** Fractional gains are known to 1e-4 here, so this is 0.001 σ. */
  private static void assertSameDraw(Map<String, double[]> draw, double tolerance) {
    assertThat(draw.keySet())
        .isEqualTo(alone.keySet())
        .contains(ArrayNames.JUMP_SIZE, ArrayNames.POSSIBLE_JUMP_SIZE, ArrayNames.PRIOR_LINE_RMS);
    alone.forEach((name, values) -> assertArrayEquals(values, draw.get(name), tolerance, name));
  }

  @ParameterizedTest
  @CsvSource({"1, 2, 0", "2, 1, 1", "3, 1, 1", "5, 1, 1"})
  void wholeDetectorsGiveTheSameBitsAnywhere(int ranks, int threads, int groupSize) {
    assertSameDraw(on(ranks, threads, groupSize, Optional.empty(), LayoutTest::last), 0);
  }

  @ParameterizedTest
  @CsvSource({"2, 2", "5, 2", "3, 3"})
  void slicedDetectorsAgreeToRounding(int ranks, int groupSize) {
    assertSameDraw(on(ranks, 1, groupSize, Optional.empty(), LayoutTest::last), 1e-7);
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "2, 1e-7"})
  void aStoredSetupAndCheckpointContinueTheChain(int ranks, double tolerance) {
    Map<String, double[]> setup = on(1, 1, 0, Optional.empty(), Sampler::setup);
    Map<String, double[]> checkpoint =
        on(
            1,
            1,
            0,
            Optional.empty(),
            sampler -> {
              Sampler.Chain chain = sampler.start(1);
              advance(chain, 0, 5);
              return chain.checkpoint();
            });
    assertSameDraw(
        on(
            ranks,
            1,
            ranks,
            Optional.of(stored(setup)),
            sampler -> advance(sampler.resume(1, stored(checkpoint)), 5, SWEEPS)),
        tolerance);
  }

  @Test
  void groupsFormOnlyWhereTheyPay() {
    assertThat(SolveLayout.of(2, 4, 44_000, 0, 1e-6)).isEqualTo(new SolveLayout(1, 2));
    assertThat(SolveLayout.of(5, 4, 115, 0, 1e-4)).isEqualTo(new SolveLayout(1, 4));
    assertThat(SolveLayout.of(16, 4, 44_000, 0, 1e-6)).isEqualTo(new SolveLayout(4, 4));
    assertThat(SolveLayout.of(4, 4, 44_000, 64, 1e-6)).isEqualTo(new SolveLayout(4, 1));
  }
}
