package org.gainsmith.numerics;

/**
 * The orthonormal DCT-II, X_k = w_k Σ x_j cos(πk(j + ½)/n) with w_0 = √(1/n) and w_k = √(2/n), of
 * any length. It takes one real FFT of length n (Makhoul 1980). Threads may share an instance.
 *
 * <p>JTransforms' own {@code DoubleDCT_1D} takes an FFT of length 2n unless n is a power of two,
 * which a number of PIDs rarely is, and would not share its plan as {@link RealFft} does.
 */
public final class CosineTransform {
  private final int length;
  private final RealFft fft;
  private final double[] cos;
  private final double[] sin;

  public CosineTransform(int length) {
    this.length = length;
    this.fft = new RealFft(length);
    this.cos = new double[length / 2 + 1];
    this.sin = new double[length / 2 + 1];
    for (int k = 0; k < cos.length; k++) {
      cos[k] = Math.cos(Math.PI * k / (2.0 * length));
      sin[k] = Math.sin(Math.PI * k / (2.0 * length));
    }
  }

  public double[] forward(double[] series) {
    double[] work = fold(series, new double[fft.spectrumSize()]);
    double scale = Math.sqrt(2.0 / length);
    double[] modes = new double[length];
    modes[0] = work[0] / Math.sqrt(length);
    for (int k = 1; k < cos.length; k++) {
      modes[length - k] = scale * (sin[k] * work[2 * k] - cos[k] * work[2 * k + 1]);
      modes[k] = scale * (cos[k] * work[2 * k] + sin[k] * work[2 * k + 1]);
    }
    return modes;
  }

  public double[] inverse(double[] modes) {
    double scale = Math.sqrt(length / 2.0);
    double[] work = new double[fft.spectrumSize()];
    work[0] = modes[0] * Math.sqrt(length);
    for (int k = 1; k < cos.length; k++) {
      work[2 * k] = scale * (cos[k] * modes[k] + sin[k] * modes[length - k]);
      work[2 * k + 1] = scale * (sin[k] * modes[k] - cos[k] * modes[length - k]);
    }
    double[] series = new double[length];
    unfold(work, series);
    return series;
  }

  /**
   * Multiplies each mode of {@code series} by its factor, in place and in one pass over the modes.
   *
   * @param work scratch space of at least n + 2 numbers
   */
  public void filter(double[] series, double[] factors, double[] work) {
    fold(series, work);
    work[0] *= factors[0];
    for (int k = 1; k < cos.length; k++) {
      double low = factors[k] * (cos[k] * work[2 * k] + sin[k] * work[2 * k + 1]);
      double high = factors[length - k] * (sin[k] * work[2 * k] - cos[k] * work[2 * k + 1]);
      work[2 * k] = cos[k] * low + sin[k] * high;
      work[2 * k + 1] = sin[k] * low - cos[k] * high;
    }
    unfold(work, series);
  }

  /** The spectrum of the even elements followed by the odd ones in reverse. */
  private double[] fold(double[] series, double[] work) {
    for (int j = 0; j < length / 2; j++) {
      work[j] = series[2 * j];
      work[length - 1 - j] = series[2 * j + 1];
    }
    if (length % 2 == 1) {
      work[length / 2] = series[length - 1];
    }
    fft.forward(work);
    return work;
  }

  private void unfold(double[] work, double[] series) {
    fft.inverse(work);
    for (int j = 0; j < length / 2; j++) {
      series[2 * j] = work[j];
      series[2 * j + 1] = work[length - 1 - j];
    }
    if (length % 2 == 1) {
      series[length - 1] = work[length / 2];
    }
  }
}
