package org.gainsmith.numerics;

import java.util.Arrays;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * A real Fourier transform of length n = p·m, for an odd factor p at which JTransforms is slow,
 * such as the 113 in LFI's 44,070 PIDs. It is one step of Cooley and Tukey's method: with the
 * series as p rows of m numbers, X[k + pl] = Σ_c exp(−2πic(k + pl)/n) Σ_j x[jm + c] exp(−2πijk/p).
 *
 * <p>The inner sums are taken as they stand, on whole rows, which the compiler vectorises. The
 * outer ones are short transforms, by JTransforms. Spectra are laid out as in {@link RealFft}.
 */
final class SplitFft implements RealFft.Plan {
  private final int length;
  private final int rows;
  private final int width;
  private final DoubleFFT_1D alongRow;

  /** cos and sin of 2πjk/p, for j and k up to p/2. */
  private final double[][] cosines;

  private final double[][] sines;

  /** For each k up to p/2, cos and sin of 2πck/n in turn. */
  private final double[][] twiddles;

  private final ThreadLocal<Scratch> scratch;

  /** The rows that go into the inner sums, one pair of such sums, and a row of complex numbers. */
  private record Scratch(
      double[][] even, double[][] odd, double[] cosineSum, double[] sineSum, double[] line) {
    static Scratch of(int half, int width) {
      return new Scratch(
          new double[half][width],
          new double[half][width],
          new double[width],
          new double[width],
          new double[2 * width]);
    }
  }

  SplitFft(int length, int oddFactor) {
    this.length = length;
    rows = oddFactor;
    width = length / rows;
    alongRow = new DoubleFFT_1D(width);
    int half = rows / 2 + 1;
    cosines = new double[half][half];
    sines = new double[half][half];
    twiddles = new double[half][2 * width];
    for (int k = 0; k < half; k++) {
      for (int j = 0; j < half; j++) {
        cosines[k][j] = Math.cos(2 * Math.PI * (j * k % rows) / rows);
        sines[k][j] = Math.sin(2 * Math.PI * (j * k % rows) / rows);
      }
      for (int c = 0; c < width; c++) {
        twiddles[k][2 * c] = Math.cos(2 * Math.PI * c * k / length);
        twiddles[k][2 * c + 1] = Math.sin(2 * Math.PI * c * k / length);
      }
    }
    scratch = ThreadLocal.withInitial(() -> Scratch.of(half, length / oddFactor));
  }

  @Override
  public void forward(double[] data) {
    Scratch work = scratch.get();
    // Rows j and p − j share a cosine, and have opposite sines.
    System.arraycopy(data, 0, work.even[0], 0, width);
    for (int j = 1; j < cosines.length; j++) {
      double[] even = work.even[j];
      double[] odd = work.odd[j];
      for (int c = 0, one = j * width, other = length - one; c < width; c++) {
        even[c] = data[one + c] + data[other + c];
        odd[c] = data[other + c] - data[one + c];
      }
    }
    double[] line = work.line;
    for (int k = 0; k < cosines.length; k++) {
      sumRows(k, work);
      double[] twiddle = twiddles[k];
      for (int c = 0; c < width; c++) {
        line[2 * c] = twiddle[2 * c] * work.cosineSum[c] + twiddle[2 * c + 1] * work.sineSum[c];
        line[2 * c + 1] = twiddle[2 * c] * work.sineSum[c] - twiddle[2 * c + 1] * work.cosineSum[c];
      }
      alongRow.complexForward(line);
      for (int l = 0, mode = k; l < width; l++, mode += rows) {
        // A mode beyond n/2 is the conjugate of one below.
        int at = 2 * Math.min(mode, length - mode);
        data[at] = line[2 * l];
        data[at + 1] = 2 * mode <= length ? line[2 * l + 1] : -line[2 * l + 1];
      }
    }
  }

  @Override
  public void inverse(double[] data) {
    Scratch work = scratch.get();
    double[] line = work.line;
    for (int k = 0; k < cosines.length; k++) {
      for (int l = 0, mode = k; l < width; l++, mode += rows) {
        int at = 2 * Math.min(mode, length - mode);
        line[2 * l] = data[at];
        line[2 * l + 1] = 2 * mode <= length ? data[at + 1] : -data[at + 1];
      }
      alongRow.complexInverse(line, false);
      double[] twiddle = twiddles[k];
      double[] real = work.even[k];
      double[] imaginary = work.odd[k];
      // Each row but the first stands for its conjugate too.
      double scale = (k == 0 ? 1.0 : 2.0) / length;
      for (int c = 0; c < width; c++) {
        real[c] = scale * (twiddle[2 * c] * line[2 * c] - twiddle[2 * c + 1] * line[2 * c + 1]);
        imaginary[c] =
            scale * (twiddle[2 * c] * line[2 * c + 1] + twiddle[2 * c + 1] * line[2 * c]);
      }
    }
    for (int j = 0; j < cosines.length; j++) {
      sumRows(j, work);
      for (int c = 0, one = j * width, other = (length - one) % length; c < width; c++) {
        data[one + c] = work.cosineSum[c] - work.sineSum[c];
        data[other + c] = work.cosineSum[c] + work.sineSum[c];
      }
    }
  }

  private void sumRows(int k, Scratch work) {
    Arrays.fill(work.cosineSum, 0);
    Arrays.fill(work.sineSum, 0);
    Vectors.addCombination(work.cosineSum, cosines[k], work.even);
    Vectors.addCombination(work.sineSum, sines[k], work.odd);
  }
}
