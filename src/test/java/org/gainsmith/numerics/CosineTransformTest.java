package org.gainsmith.numerics;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CosineTransformTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 64, 115, 226, 360, 211, 422, 997})
  void followsTheDefinitionAtAnyLength(int n) {
    double[] series = RandomStream.of(n).gaussians(n);
    double[] expected = new double[n];
    for (int k = 0; k < n; k++) {
      for (int j = 0; j < n; j++) {
        expected[k] +=
            Math.sqrt((k == 0 ? 1.0 : 2.0) / n) * series[j] * Math.cos(Math.PI * k * (j + 0.5) / n);
      }
    }
    CosineTransform transform = new CosineTransform(n);
    assertArrayEquals(expected, transform.forward(series), 1e-11);
    assertArrayEquals(series, transform.inverse(expected), 1e-11);

    double[] factors = RandomStream.of(n, 1).gaussians(n);
    Arrays.setAll(expected, k -> expected[k] * factors[k]);
    transform.filter(series, factors, new double[n + 2]);
    assertArrayEquals(transform.inverse(expected), series, 1e-11);
  }
}
