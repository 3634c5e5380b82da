package org.gainsmith.noise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gainsmith.numerics.RandomStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NoiseFilterTest {
  private static final int BLOCKS = 400;

  /** A third of each minute is masked, with partly filled blocks at the edges and a long gap. */
  private static int[] counts(BlockGrid grid) {
    int full = grid.samplesPerBlock();
    return IntStream.range(0, BLOCKS)
        .map(t -> t % 60 < 20 || (t > 200 && t < 290) ? 0 : t % 60 == 20 ? (full + 2) / 3 : full)
        .toArray();
  }

  private static double[] wave(double periodBlocks) {
    return IntStream.range(0, BLOCKS)
        .mapToDouble(t -> 5 + Math.sin(2 * Math.PI * t / periodBlocks))
        .toArray();
  }

  private static double product(NoiseFilter filter, double[] a, double[] b) {
    double[] both = new double[2 * filter.used()];
    filter.whiten(a, both, 0);
    filter.whiten(b, both, filter.used());
    return IntStream.range(0, filter.used())
        .mapToDouble(i -> both[i] * both[filter.used() + i])
        .sum();
  }

  @ParameterizedTest
  @CsvSource({
    "32.5, 0.114, -0.92",
    "10, 0.03, -1.4",
    "78.8, 0.02, -1.2",
    "5, 2, -1",
    "19, 0.05, -2.5",
    "3, 0.1, -0.4",
    "0.4, 0.02, -2",
    "10, 0, 0"
  })
  void weightsAgreeWithDenseAlgebraOnTheTrueSpectrum(double rateHz, double kneeHz, double alpha) {
    BlockGrid grid = BlockGrid.of(rateHz);
    NoiseSpectrum spectrum = new NoiseSpectrum(3e-5, kneeHz, alpha);
    DenseNoise dense = new DenseNoise(spectrum, grid, counts(grid));
    NoiseFilter filter = new NoiseFilter();
    assertThat(filter.set(spectrum, grid, counts(grid), BLOCKS)).isTrue();

    // 2 % in a weight is 1 % in an error bar.
    double[][] series = {
      wave(60), wave(29), wave(7), wave(170), RandomStream.of(1).gaussians(BLOCKS)
    };
    for (double[] a : series) {
      for (double[] b : series) {
        double scale = Math.sqrt(dense.product(a, a) * dense.product(b, b));
        assertThat(product(filter, a, b)).isCloseTo(dense.product(a, b), within(0.02 * scale));
      }
    }
    assertThat(filter.logDeterminant())
        .isCloseTo(dense.logDeterminant(), within(0.01 * filter.used()));
  }

  @Test
  void offsetsAndMaskedValuesHaveNoEffect() {
    BlockGrid grid = BlockGrid.of(32.5);
    int[] counts = counts(grid);
    NoiseFilter filter = new NoiseFilter();
    filter.set(new NoiseSpectrum(1, 0.1, -1.5), grid, counts, BLOCKS);
    double[] clean = wave(60);
    double[] spoilt = new double[BLOCKS];
    Arrays.setAll(spoilt, t -> counts[t] == 0 ? Double.NaN : clean[t] + 1e6);

    double expected = product(filter, clean, clean);
    assertThat(product(filter, spoilt, spoilt)).isCloseTo(expected, withinPercentage(1e-6));
    filter.solve(spoilt, spoilt);
    assertThat(IntStream.range(0, BLOCKS).mapToDouble(t -> clean[t] * spoilt[t]).sum())
        .isCloseTo(expected, withinPercentage(1e-6));
  }

  /** Twenty-odd comparisons at 4.5 σ, beyond the fit's 3 %: false alarms are below 1e-3. */
  @ParameterizedTest
  @CsvSource({"0.114, -0.92", "0.05, -2.5"})
  void correlatedNoiseHasTheConditionalMeanAndVariance(double kneeHz, double alpha) {
    BlockGrid grid = BlockGrid.of(10);
    NoiseSpectrum spectrum = new NoiseSpectrum(2, kneeHz, alpha);
    DenseNoise dense = new DenseNoise(spectrum, grid, counts(grid));
    NoiseFilter filter = new NoiseFilter();
    filter.set(spectrum, grid, counts(grid), BLOCKS);
    double[] residual = wave(170);
    double[] mean = new double[BLOCKS];
    filter.correlatedMean(residual, mean);
    double[][] draws = new double[4000][BLOCKS];
    for (int i = 0; i < draws.length; i++) {
      filter.drawCorrelated(residual, RandomStream.of(7, i), draws[i]);
    }

    for (int block : new int[] {10, 20, 45, 70, 245, 399}) {
      double[] row =
          IntStream.range(0, BLOCKS).mapToDouble(t -> dense.correlated(block, t)).toArray();
      double variance =
          row[block]
              - dense.product(row, row)
              - dense.offset(row) * 2
              + 1 / dense.offsetPrecision();
      double sigma = Math.sqrt(variance);
      assertThat(mean[block])
          .isCloseTo(dense.offset(residual) + dense.product(row, residual), within(0.03 * sigma));
      double[] offsets = Arrays.stream(draws).mapToDouble(d -> d[block] - mean[block]).toArray();
      assertThat(Arrays.stream(offsets).average().orElseThrow())
          .isCloseTo(0, within(4.5 * sigma / Math.sqrt(draws.length)));
      assertThat(Arrays.stream(offsets).map(x -> x * x).average().orElseThrow() / variance)
          .isCloseTo(1, within(0.03 + 4.5 * Math.sqrt(2.0 / draws.length)));
    }
  }

  @Test
  void everySlopeAndLengthCanBeFactoredAndDrawn() {
    NoiseFilter filter = new NoiseFilter();
    for (int blocks : new int[] {1, 30, 3600, 90_000}) {
      for (BlockGrid grid : new BlockGrid[] {BlockGrid.of(1), BlockGrid.of(180)}) {
        int[] counts = new int[blocks];
        Arrays.fill(counts, grid.samplesPerBlock());
        double[] noise = new double[blocks];
        for (double alpha = NoiseSpectrum.STEEPEST_ALPHA; alpha < 0; alpha += 0.33) {
          assertThat(filter.set(new NoiseSpectrum(1, 0.05, alpha), grid, counts, blocks))
              .as("%d blocks, slope %s", blocks, alpha)
              .isTrue();
          filter.drawCorrelated(new double[blocks], RandomStream.of(3), noise);
          assertThat(Arrays.stream(noise).map(Math::abs).max().orElseThrow()).isLessThan(6);
        }
      }
    }
  }

  @Test
  void refusesWhatCannotBeWeighted() {
    NoiseFilter filter = new NoiseFilter();
    BlockGrid grid = BlockGrid.of(10);
    assertThat(filter.set(new NoiseSpectrum(0, 0.1, -1), grid, counts(grid), BLOCKS)).isFalse();
    assertThat(filter.set(new NoiseSpectrum(1, 0.1, 1), grid, counts(grid), BLOCKS)).isFalse();
    assertThat(filter.set(new NoiseSpectrum(1, 0.1, -1), grid, new int[9], 9)).isFalse();
  }
}
