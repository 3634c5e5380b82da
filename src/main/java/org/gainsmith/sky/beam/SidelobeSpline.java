package org.gainsmith.sky.beam;

import static org.gainsmith.sky.harmonics.WignerSums.SERIES;

import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.sky.harmonics.Alm;
import org.gainsmith.sky.harmonics.WignerSums;
import org.jtransforms.fft.DoubleFFT_1D;
import org.jtransforms.fft.DoubleFFT_2D;

/**
 * Computes the spline coefficients of s(θ, φ, ψ) = Σ_mk F_mk(θ) e^{imφ + ikψ}, where F_mk(θ) = Σ_ℓ
 * d^ℓ_mk(θ) Σ_X a^X_ℓm b^X*_ℓk for a sky a and a beam b (Wandelt and Górski 2001). Dividing each
 * Fourier mode by the B-spline's response leaves aliasing as the only error.
 *
 * <p>Knots lie at θ = (row − margin + ½)h and φ = jh, with h = 2π/longitudes, and at ψ = 2πk/turns.
 */
final class SidelobeSpline {
  private final List<Alm> sky;
  private final List<Alm> beam;
  private final int lmax;
  private final int kmax;
  private final int longitudes;
  private final int turns;

  /** F_mk as [row][m][k + kmax], real and imaginary parts interleaved. */
  private final float[][][] modes;

  SidelobeSpline(List<Alm> sky, BeamAlm beam) {
    this.sky = sky;
    this.beam = beam.components();
    lmax = sky.get(0).lmax();
    kmax = Math.min(lmax, beam.mmax());
    longitudes = knots(lmax);
    turns = knots(kmax);
    modes = new float[longitudes / 2 + 2 * Sidelobes.MARGIN][lmax + 1][2 * (2 * kmax + 1)];
    WignerSums.Colatitudes north =
        WignerSums.Colatitudes.of(
            IntStream.range(0, longitudes / 4)
                .mapToDouble(j -> 2 * Math.PI * (j + 0.5) / longitudes)
                .toArray());
    IntStream.rangeClosed(0, lmax).parallel().forEach(m -> fillOrder(north, m));
  }

  int longitudes() {
    return longitudes;
  }

  int turns() {
    return turns;
  }

  /** The coefficients at one θ, as [φ][ψ] flattened. */
  double[] row(int row) {
    double[] plane = new double[2 * longitudes * turns];
    double[] inPsi = IntStream.rangeClosed(0, kmax).mapToDouble(k -> response(k, turns)).toArray();
    for (int m = 0; m <= lmax; m++) {
      double weight = (m == 0 ? 1 : 2) / response(m, longitudes);
      for (int k = -kmax; k <= kmax; k++) {
        int at = 2 * (m * turns + Math.floorMod(k, turns));
        plane[at] = weight / inPsi[Math.abs(k)] * modes[row][m][2 * (k + kmax)];
        plane[at + 1] = weight / inPsi[Math.abs(k)] * modes[row][m][2 * (k + kmax) + 1];
      }
    }
    new DoubleFFT_2D(longitudes, turns).complexInverse(plane, false);
    return IntStream.range(0, longitudes * turns).mapToDouble(at -> plane[2 * at]).toArray();
  }

  private void fillOrder(WignerSums.Colatitudes north, int m) {
    double[][] sums = new double[2 * kmax + 1][];
    for (int k = -kmax; k <= kmax; k++) {
      WignerSums wigner = new WignerSums(north, lmax, m, k);
      double[] series = new double[SERIES * (lmax + 1)];
      for (int l = wigner.lmin(); l <= lmax; l++) {
        // d^ℓ_m,−k(π − θ) = (−1)^(ℓ + m) d^ℓ_mk(θ) gives the south of the order −k.
        addProduct(l, m, k, 1, series, SERIES * l);
        addProduct(l, m, -k, (l + m) % 2 == 0 ? 1 : -1, series, SERIES * l + 2);
      }
      sums[k + kmax] = wigner.overDegrees(series);
    }
    DoubleFFT_1D fft = new DoubleFFT_1D(longitudes);
    double[] filter =
        IntStream.range(0, longitudes)
            .map(bin -> Math.min(bin, longitudes - bin))
            .mapToDouble(order -> 1 / response(order, longitudes))
            .toArray();
    for (int k = -kmax; k <= kmax; k++) {
      double[] circle = overThePoles(sums[kmax + k], sums[kmax - k], (m + k) % 2 == 0 ? 1 : -1);
      fft.complexForward(circle);
      for (int at = 0; at < circle.length; at++) {
        circle[at] *= filter[at / 2];
      }
      fft.complexInverse(circle, true);
      for (int row = 0; row < modes.length; row++) {
        int at = 2 * Math.floorMod(row - Sidelobes.MARGIN, longitudes);
        modes[row][m][2 * (k + kmax)] = (float) circle[at];
        modes[row][m][2 * (k + kmax) + 1] = (float) circle[at + 1];
      }
    }
  }

  /** F_mk for θ from 0 to 2π, using F_mk(−θ) = (−1)^(m + k) F_mk(θ). */
  private double[] overThePoles(double[] north, double[] south, int parity) {
    double[] circle = new double[2 * longitudes];
    for (int j = 0; j < longitudes / 4; j++) {
      for (int part = 0; part < 2; part++) {
        circle[2 * j + part] = north[SERIES * j + part];
        circle[2 * (longitudes / 2 - 1 - j) + part] = south[SERIES * j + 2 + part];
        circle[2 * (longitudes / 2 + j) + part] = parity * south[SERIES * j + 2 + part];
        circle[2 * (longitudes - 1 - j) + part] = parity * north[SERIES * j + part];
      }
    }
    return circle;
  }

  private void addProduct(int l, int m, int k, int sign, double[] series, int at) {
    int components = l < 2 ? 1 : Math.min(sky.size(), beam.size());
    for (int c = 0; c < components; c++) {
      Alm a = sky.get(c);
      Alm b = beam.get(c);
      series[at] += sign * (a.real(l, m) * b.real(l, k) + a.imaginary(l, m) * b.imaginary(l, k));
      series[at + 1] +=
          sign * (a.imaginary(l, m) * b.real(l, k) - a.real(l, m) * b.imaginary(l, k));
    }
  }

  /** At least three knots to the shortest wave, and more where that is cheap. */
  private static int knots(int order) {
    return 32 * Math.max(1, (Math.max(3 * order, Math.min(10 * order, 128)) + 31) / 32);
  }

  private static double response(int order, int knots) {
    double half = Math.PI * order / knots;
    return order == 0 ? 1 : StrictMath.pow(StrictMath.sin(half) / half, 4);
  }
}
