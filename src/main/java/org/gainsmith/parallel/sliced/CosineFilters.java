package org.gainsmith.parallel.sliced;

import java.util.function.Consumer;
import org.gainsmith.numerics.CosineTransform;
import org.gainsmith.numerics.RealFft;

/**
 * Makes operators on a sliced vector that are diagonal in its DCT-II. They share scratch space, so
 * one thread uses them at a time.
 *
 * <p>With eigenvalues λ_k such an operator has the elements t(j − m) + t(j + m + 1), where t(j) =
 * (λ_0 + 2 Σ λ_k cos(πkj/n))/2n: a convolution plus its mirror image. Both parts can be applied by
 * one FFT of any length from 2n on, so padding to a fast length leaves the operator exactly as it
 * is.
 */
public final class CosineFilters {
  private final Slice slice;
  private final CosineTransform transform;
  private final boolean direct;
  private final SlicedFft padded;
  private final RealFft doubled;
  private final RealFft kernelFft;

  public CosineFilters(Slice slice, CosineTransform transform) {
    this.slice = slice;
    this.transform = transform;
    this.direct = slice.group().size() == 1 && RealFft.isQuick(slice.length());
    this.padded = SlicedFft.of(slice, 2 * slice.length());
    this.doubled = new RealFft(2 * slice.length());
    this.kernelFft = new RealFft(padded.length());
  }

  /** The operator with these n eigenvalues; it works in place on the start of its argument. */
  public Consumer<double[]> withEigenvalues(double[] eigenvalues) {
    int n = slice.length();
    if (direct) {
      double[] work = new double[n + 2];
      return series -> transform.filter(series, eigenvalues, work);
    }
    double[] t = new double[doubled.spectrumSize()];
    for (int k = 0; k < n; k++) {
      t[2 * k] = eigenvalues[k];
    }
    doubled.inverse(t);
    int length = padded.length();
    double[] straight = new double[kernelFft.spectrumSize()];
    double[] mirrored = new double[kernelFft.spectrumSize()];
    for (int j = 0; j < n; j++) {
      straight[j] = t[j];
      straight[(length - j) % length] = t[j];
    }
    System.arraycopy(t, 1, mirrored, 0, 2 * n - 1);
    kernelFft.forward(straight);
    kernelFft.forward(mirrored);
    double[] kernel = new double[3 * padded.modes()];
    for (int mode = 0; mode < padded.modes(); mode++) {
      int frequency = padded.frequency(mode);
      int k = Math.min(frequency, length - frequency);
      kernel[3 * mode] = straight[2 * k] + mirrored[2 * k];
      kernel[3 * mode + 1] = straight[2 * k] - mirrored[2 * k];
      kernel[3 * mode + 2] = k == frequency ? mirrored[2 * k + 1] : -mirrored[2 * k + 1];
    }
    return series -> convolve(series, kernel);
  }

  /** Y = T·X + H·X*, with T and H the spectra of the straight and the mirrored kernel. */
  private void convolve(double[] series, double[] kernel) {
    double[] spectrum = padded.forward(series);
    for (int mode = 0; mode < kernel.length / 3; mode++) {
      double re = spectrum[2 * mode];
      double im = spectrum[2 * mode + 1];
      spectrum[2 * mode] = kernel[3 * mode] * re + kernel[3 * mode + 2] * im;
      spectrum[2 * mode + 1] = kernel[3 * mode + 1] * im + kernel[3 * mode + 2] * re;
    }
    padded.inverse(spectrum, series);
  }
}
