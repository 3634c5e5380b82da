package org.gainsmith.sampler.linearmap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.linearmap.MapPoint.DetectorPoint;
import org.gainsmith.sampler.map.MapScan;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The normal matrix against PᵀN⁻¹P column by column, for a scan that needs several strips. It must
 * agree with the noise filter to rounding, since b, B and C come from that; the filter's own tests
 * compare it with dense algebra.
 */
class MapAccumulatorTest {
  private static final int PIXELS = 192;
  private static final int BLOCKS = 300;
  private static final BlockGrid GRID = new BlockGrid(8, 8);

  /**
   * A scan with gaps, among them its first and last blocks, that meets pixels in a random order.
   */
  private static MapScan scan(NoiseSpectrum noise, long seed) {
    RandomStream random = RandomStream.of(seed);
    char[] perBlock = new char[BLOCKS];
    for (int t = 2; t < BLOCKS - 1; t++) {
      perBlock[t] = (char) (t % 50 > 40 || t == 7 ? 0 : 1 + random.nextInt(3));
    }
    int size = IntStream.range(0, BLOCKS).map(t -> perBlock[t]).sum();
    var segments =
        new MapScan.Segments(
            perBlock, new int[size], new char[size], new short[size], new short[size]);
    char[] counts = new char[BLOCKS];
    for (int t = 0, j = 0; t < BLOCKS; t++) {
      for (int end = j + perBlock[t]; j < end; j++) {
        segments.places()[j] = random.nextInt(170);
        segments.counts()[j] = (char) (1 + random.nextInt(2));
        segments.cosines()[j] = (short) random.nextInt(-20000, 20000);
        segments.sines()[j] = (short) random.nextInt(-20000, 20000);
        counts[t] += segments.counts()[j];
      }
    }
    int[] pixels = IntStream.range(0, 170).map(place -> place * 77 % PIXELS).toArray();
    return new MapScan(noise, counts, new float[2][BLOCKS], pixels, segments);
  }

  private static MapPoint point(double... gains) {
    var detector = new DetectorPoint(new double[] {1}, new double[gains.length], gains, gains);
    return new MapPoint(1, new double[3 * PIXELS], List.of(detector));
  }

  private static NormalMatrix sum(
      MapPoint point, Optional<MapPoint> earlier, int threads, MapScan... scans) {
    MapAccumulator accumulator = new MapAccumulator(point, earlier, GRID, threads);
    accumulator.add(
        IntStream.range(0, scans.length)
            .mapToObj(j -> new MapAccumulator.Input(0, j, scans[j], new double[0]))
            .toList());
    return accumulator.matrixChange();
  }

  private static double element(NormalMatrix matrix, int row, int column) {
    double[] blocks = matrix.rows()[row / 3];
    return blocks.length == 0 ? 0 : blocks[9 * (column / 3) + 3 * (row % 3) + column % 3];
  }

  @ParameterizedTest
  @CsvSource({"0, -1", "0.1, -0.9", "2, -2.5"})
  void theMatrixHasTheSameNoiseAsTheOtherSums(double kneeHz, double alpha) {
    MapScan scan = scan(new NoiseSpectrum(1, kneeHz, alpha), 1);
    NoiseFilter filter = new NoiseFilter();
    scan.setNoise(filter, GRID);
    double[][] pointing = new double[3 * PIXELS][BLOCKS];
    for (int k = 0; k < pointing.length; k++) {
      double[] unit = new double[pointing.length];
      unit[k] = 1;
      scan.project(unit, pointing[k]);
    }
    NormalMatrix matrix = sum(point(1.5), Optional.empty(), 1, scan);
    for (int i = 0; i < pointing.length; i++) {
      double[] weighted = Vectors.scaled(1.5 * 1.5, pointing[i]);
      filter.solve(weighted, weighted);
      for (int j = 0; j < i / 3 * 3 + 3; j++) {
        assertEquals(Vectors.dot(weighted, pointing[j]), element(matrix, i, j), 1e-10);
      }
    }
  }

  @Test
  void threadsRanksAndRejectedScansLeaveTheSameMatrix() {
    NoiseSpectrum noise = new NoiseSpectrum(1, 0.1, -1);
    MapScan[] scans = {scan(noise, 1), scan(noise, 2), scan(noise, 3)};
    NormalMatrix expected = sum(point(1, 0, 2), Optional.empty(), 1, scans);
    assertThat(sum(point(1, 0, 2), Optional.empty(), 3, scans).rows())
        .isDeepEqualTo(expected.rows());

    List<NormalMatrix> byRank =
        ThreadRanks.run(
            2,
            ranks -> {
              NormalMatrix part =
                  ranks.rank() == 0
                      ? sum(point(1, 3, 2), Optional.empty(), 1, scans)
                      : sum(point(1, 0, 2), Optional.of(point(1, 3, 2)), 1, scans);
              part.sumTo(1, ranks);
              return part;
            });
    assertThat(Arrays.stream(byRank.get(0).rows())).allMatch(row -> row.length == 0);
    for (int i = 0; i < 3 * PIXELS; i++) {
      for (int j = 0; j <= i; j++) {
        assertEquals(element(expected, i, j), element(byRank.get(1), i, j), 1e-11);
      }
    }
  }
}
