package org.gainsmith.sky.harmonics;

/**
 * The spherical-harmonic coefficients a_ℓm, 0 ≤ m ≤ ℓ ≤ lmax, of a real field. Those of negative m
 * follow from a_ℓ,−m = (−1)^m a*_ℓm.
 */
public final class Alm {
  private final int lmax;

  /** For each m, the real and imaginary parts from ℓ = m up. */
  private final double[][] byOrder;

  /** All zero. */
  public Alm(int lmax) {
    this.lmax = lmax;
    byOrder = new double[lmax + 1][];
    for (int m = 0; m <= lmax; m++) {
      byOrder[m] = new double[2 * (lmax - m + 1)];
    }
  }

  public int lmax() {
    return lmax;
  }

  /** The real part, for m of either sign. */
  public double real(int l, int m) {
    double value = byOrder[Math.abs(m)][2 * (l - Math.abs(m))];
    return m < 0 && m % 2 != 0 ? -value : value;
  }

  /** The imaginary part, for m of either sign. */
  public double imaginary(int l, int m) {
    double value = byOrder[Math.abs(m)][2 * (l - Math.abs(m)) + 1];
    return m < 0 && m % 2 == 0 ? -value : value;
  }

  /** Adds to a coefficient with m ≥ 0. */
  public void add(int l, int m, double real, double imaginary) {
    byOrder[m][2 * (l - m)] += real;
    byOrder[m][2 * (l - m) + 1] += imaginary;
  }

  /** Multiplies each coefficient by {@code window[ℓ]}. */
  public void multiply(double[] window) {
    for (int m = 0; m <= lmax; m++) {
      for (int k = 0; k < byOrder[m].length; k++) {
        byOrder[m][k] *= window[m + k / 2];
      }
    }
  }
}
