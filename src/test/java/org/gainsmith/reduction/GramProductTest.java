package org.gainsmith.reduction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.DenseNoise;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.numerics.Blas;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.Test;

/** Its {@link #main} is the child process of the test that hides the native library. */
public class GramProductTest {
  private static final NoiseSpectrum NOISE = new NoiseSpectrum(1, 0.1, -1);
  private static final BlockGrid GRID = BlockGrid.of(10);

  private static int[] counts(int blocks) {
    return IntStream.range(0, blocks).map(t -> t % 50 < 15 ? 0 : 10).toArray();
  }

  private static double[][] columns(int width, int blocks) {
    double[][] columns = new double[width][];
    Arrays.setAll(columns, k -> RandomStream.of(k).gaussians(blocks));
    return columns;
  }

  private static double[] gram(GramProduct product, int width, int blocks) {
    NoiseFilter filter = new NoiseFilter();
    filter.set(NOISE, GRID, counts(blocks), blocks);
    double[] packed = new double[DetectorGrams.packedSize(width)];
    product.multiply(filter, columns(width, blocks), packed, 0);
    return packed;
  }

  @Test
  void matchesDenseAlgebraWithAndWithoutBlas() {
    DenseNoise dense = new DenseNoise(NOISE, GRID, counts(200));
    double[][] columns = columns(6, 200);
    double[] gram = gram(new GramProduct(), 6, 200);
    for (int i = 0; i < 6; i++) {
      for (int j = 0; j <= i; j++) {
        assertThat(gram[DetectorGrams.index(i, j)])
            .isCloseTo(dense.product(columns[i], columns[j]), within(0.01 * gram[0]));
      }
    }
    assertThat(gram(new GramProduct(false), 6, 200)).containsExactly(gram, within(1e-12 * gram[0]));
  }

  /** BLAS kernels may choose their path by where a buffer happens to lie. */
  @Test
  void bitsDependOnNeitherThreadNorHistory() {
    int[][] shapes = {{5, 33}, {6, 200}, {6, 3601}, {7, 3000}, {12, 180}, {13, 3599}, {5, 41}};
    double[][] expected =
        Arrays.stream(shapes)
            .map(s -> gram(new GramProduct(), s[0], s[1]))
            .toArray(double[][]::new);
    ThreadRanks.run(
        3,
        thread -> {
          GramProduct product = new GramProduct();
          RandomStream random = RandomStream.of(thread.rank());
          for (int trial = 0; trial < 150; trial++) {
            int k = random.nextInt(shapes.length);
            gram(product, shapes[k][0], shapes[k][1] + random.nextInt(shapes[k][1] / 2));
            assertThat(gram(product, shapes[k][0], shapes[k][1])).isEqualTo(expected[k]);
          }
          return true;
        });
  }

  /** Unguarded, about one native product in a thousand was spoilt by another thread's. */
  @Test
  void threadsThatMultiplyAtOnceDoNotDisturbEachOther() {
    double[] expected = gram(new GramProduct(), 6, 280);
    ThreadRanks.run(
        4,
        thread -> {
          GramProduct product = new GramProduct();
          NoiseFilter filter = new NoiseFilter();
          filter.set(NOISE, GRID, counts(280), 280);
          double[][] columns = columns(6, 280);
          double[] packed = new double[expected.length];
          // Equal operands would hide a shared buffer.
          double scale = 1 << thread.rank();
          Arrays.setAll(columns, k -> Arrays.stream(columns[k]).map(y -> scale * y).toArray());
          double[] scaled = Arrays.stream(expected).map(g -> scale * scale * g).toArray();
          int wrong = 0;
          for (int trial = 0; trial < 10_000; trial++) {
            product.multiply(filter, columns, packed, 0);
            wrong += Arrays.equals(packed, scaled) ? 0 : 1;
          }
          assertThat(wrong).isZero();
          return true;
        });
  }

  @Test
  void worksQuietlyWhereTheNativeLibraryDoesNotLoad() throws IOException {
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Dos.arch=unheard_of",
                "-cp",
                System.getProperty("java.class.path"),
                GramProductTest.class.getName())
            .redirectErrorStream(true)
            .start();
    assertThat(new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8).lines())
        .filteredOn(line -> !line.startsWith("Picked up"))
        .containsExactly("false " + Arrays.toString(gram(new GramProduct(false), 5, 80)));
  }

  public static void main(String[] arguments) {
    System.out.println(Blas.isNative() + " " + Arrays.toString(gram(new GramProduct(), 5, 80)));
  }
}
