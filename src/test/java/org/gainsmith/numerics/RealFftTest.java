package org.gainsmith.numerics;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import org.jtransforms.fft.DoubleFFT_1D;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RealFftTest {
  /** All but the first three lengths are split, into rows of even, odd and awkward widths. */
  @ParameterizedTest
  @ValueSource(
      ints = {1, 360, 997, 7 * 50, 17 * 75, 211 * 211, 29 * 2 * 17 * 19, 691 * 64, 44_000, 44_070})
  void agreesWithTheLibrarysComplexTransform(int n) {
    RealFft fft = new RealFft(n);
    double[] series = RandomStream.of(n).gaussians(n);
    double[] expected = new double[2 * n];
    for (int j = 0; j < n; j++) {
      expected[2 * j] = series[j];
    }
    new DoubleFFT_1D(n).complexForward(expected);

    double[] data = Arrays.copyOf(series, fft.spectrumSize());
    fft.forward(data);
    assertArrayEquals(Arrays.copyOf(expected, data.length), data, 1e-8);
    fft.inverse(data);
    assertArrayEquals(series, Arrays.copyOf(data, n), 1e-11);
  }
}
