package org.gainsmith.sky.harmonics;

import org.gainsmith.sky.Healpix;
import org.jtransforms.fft.DoubleFFT_1D;
import org.visnow.jlargearrays.ConcurrencyUtils;

/**
 * Fourier transforms in longitude on a northern HEALPix ring and its mirror image, which share one
 * complex transform. Coefficients are held as {@code spectra[m]}, laid out as {@link WignerSums}
 * has it. Orders beyond a ring's Nyquist limit alias onto it.
 */
final class RingPair {
  static {
    ConcurrencyUtils.setNumberOfThreads(1);
  }

  private final Healpix.Ring north;
  private final Healpix.Ring south;
  private final int count;
  private final DoubleFFT_1D fft;

  RingPair(Healpix grid, int northIndex) {
    north = grid.ring(northIndex);
    south = grid.ring(grid.rings() - 1 - northIndex);
    count = north.count();
    fft = new DoubleFFT_1D(count);
  }

  /** Sets both rings of a map to f(φ) = Σ_m F_m e^{imφ}, from the F_m with m ≥ 0. */
  void synthesise(double[][] spectra, int at, float[] map) {
    double[] bins = new double[2 * count];
    double[] phases = phases(spectra.length);
    for (int m = 0; m < spectra.length; m++) {
      double[] f = spectra[m];
      double cos = m == 0 ? 0.5 : phases[2 * m];
      double sin = phases[2 * m + 1];
      double northRe = f[at] * cos - f[at + 1] * sin;
      double northIm = f[at] * sin + f[at + 1] * cos;
      double southRe = f[at + 2] * cos - f[at + 3] * sin;
      double southIm = f[at + 2] * sin + f[at + 3] * cos;
      int up = 2 * (m % count);
      int down = up == 0 ? 0 : 2 * count - up;
      bins[up] += northRe - southIm;
      bins[up + 1] += southRe + northIm;
      bins[down] += northRe + southIm;
      bins[down + 1] += southRe - northIm;
    }
    fft.complexInverse(bins, false);
    for (int j = 0; j < count; j++) {
      map[south.first() + j] = (float) bins[2 * j + 1];
      map[north.first() + j] = (float) bins[2 * j];
    }
  }

  /** Sets F_m = weight · Σ_j f(φ_j) e^{−imφ_j} for both rings; the equator counts once. */
  void analyse(float[] map, double weight, double[][] spectra, int at) {
    double[] bins = new double[2 * count];
    boolean equator = north.first() == south.first();
    for (int j = 0; j < count; j++) {
      bins[2 * j] = map[north.first() + j];
      bins[2 * j + 1] = equator ? 0 : map[south.first() + j];
    }
    fft.complexForward(bins);
    double[] phases = phases(spectra.length);
    for (int m = 0; m < spectra.length; m++) {
      int up = 2 * (m % count);
      int down = up == 0 ? 0 : 2 * count - up;
      double northRe = bins[up] + bins[down];
      double northIm = bins[up + 1] - bins[down + 1];
      double southRe = bins[up + 1] + bins[down + 1];
      double southIm = bins[down] - bins[up];
      double cos = weight / 2 * phases[2 * m];
      double sin = weight / 2 * phases[2 * m + 1];
      spectra[m][at] = northRe * cos + northIm * sin;
      spectra[m][at + 1] = northIm * cos - northRe * sin;
      spectra[m][at + 2] = southRe * cos + southIm * sin;
      spectra[m][at + 3] = southIm * cos - southRe * sin;
    }
  }

  /** e^{imφ} at the first pixel. */
  private double[] phases(int orders) {
    double phi = 2 * Math.PI * north.shift() / count;
    double cos = StrictMath.cos(phi);
    double sin = StrictMath.sin(phi);
    double[] phases = new double[2 * orders];
    phases[0] = 1;
    for (int k = 2; k < phases.length; k += 2) {
      phases[k] = phases[k - 2] * cos - phases[k - 1] * sin;
      phases[k + 1] = phases[k - 2] * sin + phases[k - 1] * cos;
    }
    return phases;
  }
}
