package org.gainsmith.numerics;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BandedFactorTest {
  private static final int N = 20;
  private static final double SLOPE = 3;
  private static final double[] WEIGHTS =
      IntStream.range(0, N).mapToDouble(j -> j % 5 == 0 ? 0 : 1 + j % 7).toArray();

  private static RealMatrix dense(double curvature, int[] jumps) {
    RealMatrix difference = MatrixUtils.createRealMatrix(N - 1, N);
    RealMatrix smooth = MatrixUtils.createRealMatrix(N, N + jumps.length);
    for (int j = 0; j < N; j++) {
      smooth.setEntry(j, j, 1);
      for (int i = 0; i < jumps.length; i++) {
        smooth.setEntry(j, N + i, j >= jumps[i] ? -1 : 0);
      }
      if (j > 0) {
        difference.setEntry(j - 1, j, 1);
        difference.setEntry(j - 1, j - 1, -1);
      }
    }
    RealMatrix second = difference.transpose().multiply(difference);
    RealMatrix prior = second.scalarMultiply(SLOPE).add(second.power(2).scalarMultiply(curvature));
    return smooth
        .transpose()
        .multiply(prior)
        .multiply(smooth)
        .add(MatrixUtils.createRealDiagonalMatrix(Arrays.copyOf(WEIGHTS, N + jumps.length)));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5, 400})
  void matchesDenseAlgebra(double curvature) {
    for (int[] jumps : new int[][] {{}, {7}, {2, 3, 10, 19}}) {
      RealMatrix matrix = dense(curvature, jumps);
      BandedFactor factor = new BandedFactor(WEIGHTS, SLOPE, curvature, jumps);
      double[] rhs = RandomStream.of(1).gaussians(N + jumps.length);
      assertArrayEquals(rhs, matrix.operate(factor.solve(rhs)), 1e-10);
      assertEquals(
          Math.log(new LUDecomposition(matrix).getDeterminant()), factor.logDeterminant(), 1e-9);
    }
  }

  @Test
  void knowsTheVarianceOfAFurtherStep() {
    double[] reversed = IntStream.range(0, N).mapToDouble(j -> WEIGHTS[N - 1 - j]).toArray();
    BandedFactor factor = new BandedFactor(WEIGHTS, SLOPE, 20, new int[] {7});
    BandedFactor mirrored = new BandedFactor(reversed, SLOPE, 20, new int[] {N - 7});
    for (int j = 8; j < N; j++) {
      double expected = MatrixUtils.inverse(dense(20, new int[] {7, j})).getEntry(N + 1, N + 1);
      assertEquals(expected, factor.stepVariance(j, mirrored, SLOPE), 1e-10);
    }
  }

  @Test
  void keepsWeightsThatAreFarBelowThePrior() {
    double[] ones = new double[N];
    Arrays.fill(ones, 1);
    assertArrayEquals(
        ones, new BandedFactor(WEIGHTS, 1e18, 1e22, new int[0]).solve(WEIGHTS), 1e-12);
  }
}
