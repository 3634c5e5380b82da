package org.gainsmith.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Against Commons Math, at sizes that do and do not fill the tiles. */
class LargeCholeskyTest {
  private static double[][] lowerTriangle(RealMatrix matrix) {
    return IntStream.range(0, matrix.getRowDimension())
        .mapToObj(i -> Arrays.copyOf(matrix.getRow(i), i + 1))
        .toArray(double[][]::new);
  }

  @ParameterizedTest
  @CsvSource({"true, 1, 0", "true, 71, 0", "true, 64, 16", "false, 71, 21", "false, 3, 3"})
  void agreesWithCommonsMath(boolean withLapack, int size, int first) {
    assumeTrue(Blas.isNative() || !withLapack);
    RandomStream random = RandomStream.of(size);
    RealMatrix root =
        MatrixUtils.createRealMatrix(Rows.of(random.gaussians(3 * size * size), size));
    RealMatrix matrix = root.multiply(root.transpose());
    RealMatrix lower = new CholeskyDecomposition(matrix).getL();
    LargeCholesky factor = LargeCholesky.of(lowerTriangle(matrix), withLapack).orElseThrow();

    double[] x = random.gaussians(size);
    double[] y = x.clone();
    factor.timesUpper(y);
    assertArrayEquals(lower.preMultiply(x), y, 1e-10);
    factor.timesLower(y);
    assertArrayEquals(matrix.operate(x), y, 1e-10);
    factor.solveLower(y);
    assertArrayEquals(lower.preMultiply(x), y, 1e-10);
    factor.solveUpper(y);
    assertArrayEquals(x, y, 1e-10);

    RealMatrix inverse = MatrixUtils.inverse(matrix);
    double[][] block = factor.inverseFrom(first);
    assertThat(block.length).isEqualTo(size - first);
    for (int i = first; i < size; i++) {
      assertArrayEquals(
          Arrays.copyOfRange(inverse.getRow(i), first, i + 1), block[i - first], 1e-13);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void refusesAMatrixThatIsNotPositiveDefinite(boolean withLapack) {
    assumeTrue(Blas.isNative() || !withLapack);
    assertThat(LargeCholesky.of(new double[][] {{1}, {2, 1}}, withLapack)).isEmpty();
  }
}
