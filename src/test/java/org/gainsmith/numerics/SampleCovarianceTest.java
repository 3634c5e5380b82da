package org.gainsmith.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.gainsmith.numerics.SampleCovariance.Component;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SampleCovarianceTest {
  private static double[][] vectors(int count, int length) {
    RandomStream random = RandomStream.of(1, 0);
    double[][] vectors = new double[count][length];
    for (double[] vector : vectors) {
      double[] normals = random.gaussians(length);
      Arrays.setAll(vector, i -> 5 + normals[0] + normals[i] / Math.sqrt(1 + i));
    }
    return vectors;
  }

  @ParameterizedTest
  @CsvSource({"150, 90", "20, 90", "3, 90", "2, 5", "40, 2"})
  void agreesWithDenseAlgebra(int count, int length) {
    RealMatrix expected = new Covariance(vectors(count, length)).getCovarianceMatrix();
    var covariance = new SampleCovariance(vectors(count, length));

    double[][] lower = new double[length][];
    Arrays.setAll(lower, i -> new double[i + 1]);
    covariance.addTo(lower);
    for (int i = 0; i < length; i++) {
      assertThat(lower[i]).containsExactly(Arrays.copyOf(expected.getRow(i), i + 1), within(1e-12));
    }

    var dense = new EigenDecomposition(expected);
    List<Component> components = covariance.leadingComponents(4);
    assertThat(components).hasSize(Math.min(4, Math.min(count - 1, length)));
    for (int k = 0; k < components.size(); k++) {
      double eigenvalue = dense.getRealEigenvalue(k);
      double overlap = Vectors.dot(components.get(k).oneSigma(), dense.getEigenvector(k).toArray());
      assertThat(overlap * overlap).isCloseTo(eigenvalue, within(1e-8));
      assertThat(components.get(k).varianceShare())
          .isCloseTo(eigenvalue / expected.getTrace(), within(1e-8));
    }
  }

  @Test
  void oneVectorHasNoScatter() {
    var covariance = new SampleCovariance(new double[][] {{1, 2}});

    assertThat(covariance.mean()).containsExactly(1, 2);
    assertThat(covariance.leadingComponents(4)).isEmpty();
  }
}
