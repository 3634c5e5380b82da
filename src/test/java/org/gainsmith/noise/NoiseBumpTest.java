package org.gainsmith.noise;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The filter's few terms follow a spectrum with a bump. */
class NoiseBumpTest {
  private static final BlockGrid GRID = BlockGrid.of(32.5);
  private static final int BLOCKS = 600;

  /** The first two are LFI's bump in Commander's two formulae; then come narrow, tall ones. */
  @ParameterizedTest
  @CsvSource({
    "7, 0.0105, 1, 0.03",
    "1.1, 0.58, 0.4, 0.03",
    "10, 0.05, 0.4, 0.12",
    "30, 0.015, 0.4, 0.12"
  })
  void aWavesWeightIsThatOfDenseAlgebra(double height, double peakHz, double width, double limit) {
    NoiseSpectrum noise = new NoiseSpectrum(2, 0.05, -1, new NoiseBump(height, peakHz, width));
    int[] counts = new int[BLOCKS];
    Arrays.setAll(counts, t -> t % 60 < 8 ? 0 : GRID.samplesPerBlock());
    DenseNoise dense = new DenseNoise(noise, GRID, counts);
    NoiseFilter filter = new NoiseFilter();
    assertThat(filter.set(noise, GRID, counts, BLOCKS)).isTrue();
    for (double period : new double[] {200, 100, 60, 30, 20, 10, 5, 3}) {
      double[] wave = new double[BLOCKS];
      Arrays.setAll(wave, t -> Math.sin(2 * Math.PI * t / period));
      double[] whitened = new double[filter.used()];
      filter.whiten(wave, whitened, 0);
      double ratio = Vectors.dot(whitened, whitened) / dense.product(wave, wave);
      assertThat(ratio).as("period %s", period).isBetween(1 - limit, 1 + limit);
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 64", "0, 4000", "0.1, 64", "0.1, 4000", "0.01, 80000"})
  void everyBumpCanBeWeightedAndDrawn(double kneeHz, int blocks) {
    int[] counts = new int[blocks];
    Arrays.setAll(counts, t -> 1 + t % GRID.samplesPerBlock());
    NoiseFilter filter = new NoiseFilter();
    double[] draw = new double[blocks];
    for (double height : new double[] {0.1, 10, 1000}) {
      for (double peakHz : new double[] {0.001, 0.02, 0.2, 3}) {
        NoiseSpectrum noise = new NoiseSpectrum(1, kneeHz, -1, new NoiseBump(height, peakHz, 0.3));
        assertThat(filter.set(noise, GRID, counts, blocks)).as("%s", noise).isTrue();
        filter.drawCorrelated(new double[blocks], RandomStream.of(1, 2), draw);
        assertThat(Arrays.stream(draw).allMatch(Double::isFinite)).isTrue();
      }
    }
  }
}
