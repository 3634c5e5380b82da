package org.gainsmith.numerics;

/**
 * A real Fourier transform of length n = p·m, for an odd factor p at which JTransforms is slow,
 * such as the 113 in LFI's 44,070 PIDs. It is one step of Cooley and Tukey's method: with the
 * series as p rows of m numbers, X[k + pl] = Σ_c exp(−2πic(k + pl)/n) Σ_j x[jm + c] exp(−2πijk/p).
 *
 * <p>The inner sums are {@link RowSums}, and the outer ones a {@link BatchFft} over the k up to
 * p/2. Spectra are laid out as in {@link RealFft}.
 */
final class SplitFft implements RealFft.Plan {
  private final int length;
  private final int rows;
  private final int width;
  private final int half;
  private final RowSums inner;
  private final BatchFft outer;

  /** For each k up to p/2, cos and sin of 2πck/n in turn. */
  private final double[][] twiddles;

  private final ThreadLocal<Scratch> scratch;

  /** The rows that go into the inner sums, one pair of such sums, and the outer sums' batch. */
  private record Scratch(
      double[][] even,
      double[][] odd,
      double[] cosineSum,
      double[] sineSum,
      double[] real,
      double[] imaginary) {
    static Scratch of(int half, int width) {
      return new Scratch(
          new double[half][width],
          new double[half][width],
          new double[width],
          new double[width],
          new double[half * width],
          new double[half * width]);
    }
  }

  SplitFft(int length, int oddFactor) {
    this.length = length;
    rows = oddFactor;
    width = length / rows;
    inner = new RowSums(rows);
    half = inner.half();
    outer = new BatchFft(width, half);
    twiddles = new double[half][2 * width];
    for (int k = 0; k < half; k++) {
      for (int c = 0; c < width; c++) {
        twiddles[k][2 * c] = Math.cos(2 * Math.PI * c * k / length);
        twiddles[k][2 * c + 1] = Math.sin(2 * Math.PI * c * k / length);
      }
    }
    scratch = ThreadLocal.withInitial(() -> Scratch.of(oddFactor / 2 + 1, length / oddFactor));
  }

  @Override
  public void forward(double[] data) {
    Scratch work = scratch.get();
    System.arraycopy(data, 0, work.even[0], 0, width);
    for (int j = 1; j < half; j++) {
      System.arraycopy(data, j * width, work.even[j], 0, width);
      System.arraycopy(data, length - j * width, work.odd[j], 0, width);
      RowSums.sumAndDifference(work.even[j], work.odd[j]);
    }
    for (int k = 0; k < half; k++) {
      sumRows(k, work);
      turnIntoBatch(k, work);
    }
    outer.forward(work.real, work.imaginary);
    for (int l = 0; l < width; l++) {
      writeModes(l, work, data);
    }
  }

  @Override
  public void inverse(double[] data) {
    Scratch work = scratch.get();
    for (int l = 0; l < width; l++) {
      readModes(l, data, work);
    }
    outer.forward(work.imaginary, work.real);
    for (int k = 0; k < half; k++) {
      turnFromBatch(k, work);
    }
    for (int j = 0; j < half; j++) {
      sumRows(j, work);
      RowSums.sumAndDifference(work.cosineSum, work.sineSum);
      System.arraycopy(work.cosineSum, 0, data, (length - j * width) % length, width);
      System.arraycopy(work.sineSum, 0, data, j * width, width);
    }
  }

  private void sumRows(int k, Scratch work) {
    inner.cosineSum(k, work.even, work.cosineSum);
    inner.sineSum(k, work.odd, work.sineSum);
  }

  private void turnIntoBatch(int k, Scratch work) {
    double[] twiddle = twiddles[k];
    for (int c = 0, at = k; c < width; c++, at += half) {
      double re = work.cosineSum[c];
      double im = -work.sineSum[c];
      work.real[at] = twiddle[2 * c] * re + twiddle[2 * c + 1] * im;
      work.imaginary[at] = twiddle[2 * c] * im - twiddle[2 * c + 1] * re;
    }
  }

  private void turnFromBatch(int k, Scratch work) {
    double[] twiddle = twiddles[k];
    double[] even = work.even[k];
    double[] odd = work.odd[k];
    // Each row but the first stands for its conjugate too.
    double scale = (k == 0 ? 1.0 : 2.0) / length;
    for (int c = 0, at = k; c < width; c++, at += half) {
      double re = scale * work.real[at];
      double im = scale * work.imaginary[at];
      even[c] = twiddle[2 * c] * re - twiddle[2 * c + 1] * im;
      odd[c] = twiddle[2 * c] * im + twiddle[2 * c + 1] * re;
    }
  }

  /** The modes k + pl. One beyond n/2 is the conjugate of one below. */
  private void writeModes(int l, Scratch work, double[] data) {
    for (int k = 0, mode = l * rows, from = l * half; k < half; k++, mode++) {
      int at = 2 * Math.min(mode, length - mode);
      data[at] = work.real[from + k];
      data[at + 1] = 2 * mode <= length ? work.imaginary[from + k] : -work.imaginary[from + k];
    }
  }

  private void readModes(int l, double[] data, Scratch work) {
    for (int k = 0, mode = l * rows, to = l * half; k < half; k++, mode++) {
      int at = 2 * Math.min(mode, length - mode);
      work.real[to + k] = data[at];
      work.imaginary[to + k] = 2 * mode <= length ? data[at + 1] : -data[at + 1];
    }
  }
}
