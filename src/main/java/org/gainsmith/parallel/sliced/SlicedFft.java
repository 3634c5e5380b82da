package org.gainsmith.parallel.sliced;

import java.util.Arrays;
import org.gainsmith.numerics.FastLength;
import org.gainsmith.numerics.RealFft;

/** The Fourier transform of a sliced real vector padded with zeros. Each rank holds some modes. */
interface SlicedFft {
  /** A transform of at least {@code minimumLength} points. */
  static SlicedFft of(Slice slice, int minimumLength) {
    return slice.group().size() == 1
        ? new Whole(slice.length(), minimumLength)
        : new TransposingFft(slice, minimumLength);
  }

  /** The padded length. */
  int length();

  /** How many modes this rank holds. */
  int modes();

  /** The frequency index, below {@link #length()}, of one of this rank's modes. */
  int frequency(int mode);

  /** This rank's modes, real and imaginary parts in turn; valid until the next call. */
  double[] forward(double[] share);

  /** Transforms back, destroying the spectrum, and drops the padding. */
  void inverse(double[] spectrum, double[] share);

  /** The case of one rank, which needs no transposes. */
  final class Whole implements SlicedFft {
    private final int count;
    private final RealFft fft;
    private final double[] work;

    Whole(int count, int minimumLength) {
      // JTransforms is much quicker per point at powers of two.
      int powerOfTwo = Integer.highestOneBit(2 * minimumLength - 1);
      this.count = count;
      this.fft =
          new RealFft(
              powerOfTwo < 1.6 * minimumLength ? powerOfTwo : FastLength.atLeast(minimumLength));
      this.work = new double[fft.spectrumSize()];
    }

    @Override
    public int length() {
      return fft.length();
    }

    @Override
    public int modes() {
      return work.length / 2;
    }

    @Override
    public int frequency(int mode) {
      return mode;
    }

    @Override
    public double[] forward(double[] share) {
      System.arraycopy(share, 0, work, 0, count);
      Arrays.fill(work, count, work.length, 0);
      fft.forward(work);
      return work;
    }

    @Override
    public void inverse(double[] spectrum, double[] share) {
      fft.inverse(spectrum);
      System.arraycopy(spectrum, 0, share, 0, count);
    }
  }
}
