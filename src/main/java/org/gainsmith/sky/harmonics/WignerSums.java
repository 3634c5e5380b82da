package org.gainsmith.sky.harmonics;

import java.util.Arrays;
import org.apache.commons.math3.special.Gamma;

/**
 * Sums of the Wigner functions d^ℓ_mk(θ) over ℓ, and their adjoint, sums over θ: the costly step of
 * every harmonic transform here. Four series go at once, interleaved: the real and imaginary parts
 * of one for the northern hemisphere and of one for its mirror image.
 *
 * <p>The functions come from the upward recurrence r_{ℓ+1} d^{ℓ+1} = (2ℓ + 1)(cos θ − mk/ℓ(ℓ + 1))
 * d^ℓ − r_ℓ d^{ℓ−1}, with r_ℓ = √((ℓ² − m²)(ℓ² − k²))/ℓ. Two angles advance together, to hide its
 * latency. For one thread.
 */
public final class WignerSums {
  public static final int SERIES = 4;

  /** Values below e to this power are left out of the sums. */
  private static final double LOG_NEGLIGIBLE = -40;

  /** Until then they are carried with a separate exponent, in steps of this size. */
  private static final double LOG_STEP = 20;

  private static final double STEP = StrictMath.exp(LOG_STEP);

  private final Colatitudes angles;
  private final int lmax;
  private final int m;
  private final int k;
  private final int lmin;
  private final double logNorm;
  private final double[] slope;
  private final double[] intercept;
  private final double[] lag;

  /** Where {@link #start} leaves the recurrence: d^ℓ and d^{ℓ−1} at each of the two angles. */
  private final double[] state = new double[4];

  /** An even number of angles up to π/2, neighbours being close, with what the sums need. */
  public record Colatitudes(double[] cos, double[] sin, double[] logCosHalf, double[] logSinHalf) {
    public static Colatitudes of(double[] radians) {
      return new Colatitudes(
          Arrays.stream(radians).map(StrictMath::cos).toArray(),
          Arrays.stream(radians).map(StrictMath::sin).toArray(),
          Arrays.stream(radians).map(t -> StrictMath.log(StrictMath.cos(t / 2))).toArray(),
          Arrays.stream(radians).map(t -> StrictMath.log(StrictMath.sin(t / 2))).toArray());
    }
  }

  public WignerSums(Colatitudes angles, int lmax, int m, int k) {
    this.angles = angles;
    this.lmax = lmax;
    this.m = m;
    this.k = k;
    lmin = Math.max(Math.abs(m), Math.abs(k));
    double logFactorials =
        Gamma.logGamma(Math.abs(m + k) + 1) + Gamma.logGamma(Math.abs(m - k) + 1);
    logNorm = (Gamma.logGamma(2 * lmin + 1) - logFactorials) / 2;
    slope = new double[lmax + 1];
    intercept = new double[lmax + 1];
    lag = new double[lmax + 1];
    double root = 0;
    for (int l = lmin; l <= lmax; l++) {
      double square = (l + 1.0) * (l + 1.0);
      double next = Math.sqrt((square - (double) m * m) * (square - (double) k * k) / square);
      slope[l] = (2 * l + 1) / next;
      intercept[l] = l == 0 ? 0 : slope[l] * m * k / (l * (l + 1.0));
      lag[l] = root / next;
      root = next;
    }
  }

  /** The lowest ℓ at which the functions exist. */
  public int lmin() {
    return lmin;
  }

  /** Returns, per angle, Σ_ℓ c_ℓ d^ℓ_mk(θ) for the series c, which are indexed by ℓ. */
  public double[] overDegrees(double[] series) {
    double[] sums = new double[SERIES * angles.cos.length];
    for (int j = 0; j < angles.cos.length; j += 2) {
      synthesisePair(j, start(j), series, sums);
    }
    return sums;
  }

  /** Returns, per ℓ, Σ_θ c(θ) d^ℓ_mk(θ) for the series c, which are indexed by angle. */
  double[] overAngles(double[] series) {
    double[] sums = new double[SERIES * (lmax + 1)];
    for (int j = 0; j < angles.cos.length; j += 2) {
      analysePair(j, start(j), series, sums);
    }
    return sums;
  }

  private void synthesisePair(int j, int from, double[] series, double[] sums) {
    double cosA = angles.cos[j];
    double cosB = angles.cos[j + 1];
    double a = state[0];
    double b = state[1];
    double beforeA = state[2];
    double beforeB = state[3];
    double a0 = 0;
    double a1 = 0;
    double a2 = 0;
    double a3 = 0;
    double b0 = 0;
    double b1 = 0;
    double b2 = 0;
    double b3 = 0;
    for (int l = from; l <= lmax; l++) {
      a0 += a * series[SERIES * l];
      b0 += b * series[SERIES * l];
      a1 += a * series[SERIES * l + 1];
      b1 += b * series[SERIES * l + 1];
      a2 += a * series[SERIES * l + 2];
      b2 += b * series[SERIES * l + 2];
      a3 += a * series[SERIES * l + 3];
      b3 += b * series[SERIES * l + 3];
      double nextA = (slope[l] * cosA - intercept[l]) * a - lag[l] * beforeA;
      double nextB = (slope[l] * cosB - intercept[l]) * b - lag[l] * beforeB;
      beforeA = a;
      beforeB = b;
      a = nextA;
      b = nextB;
    }
    double[] pair = {a0, a1, a2, a3, b0, b1, b2, b3};
    System.arraycopy(pair, 0, sums, SERIES * j, pair.length);
  }

  private void analysePair(int j, int from, double[] series, double[] sums) {
    double cosA = angles.cos[j];
    double cosB = angles.cos[j + 1];
    double a = state[0];
    double b = state[1];
    double beforeA = state[2];
    double beforeB = state[3];
    double a0 = series[SERIES * j];
    double a1 = series[SERIES * j + 1];
    double a2 = series[SERIES * j + 2];
    double a3 = series[SERIES * j + 3];
    double b0 = series[SERIES * j + 4];
    double b1 = series[SERIES * j + 5];
    double b2 = series[SERIES * j + 6];
    double b3 = series[SERIES * j + 7];
    for (int l = from; l <= lmax; l++) {
      sums[SERIES * l] += a * a0 + b * b0;
      sums[SERIES * l + 1] += a * a1 + b * b1;
      sums[SERIES * l + 2] += a * a2 + b * b2;
      sums[SERIES * l + 3] += a * a3 + b * b3;
      double nextA = (slope[l] * cosA - intercept[l]) * a - lag[l] * beforeA;
      double nextB = (slope[l] * cosB - intercept[l]) * b - lag[l] * beforeB;
      beforeA = a;
      beforeB = b;
      a = nextA;
      b = nextB;
    }
  }

  /**
   * Runs the recurrence for angles j and j + 1 until the functions matter, and returns that ℓ. They
   * begin as small as sin^m θ, far below the range of a double.
   */
  private int start(int j) {
    // Beyond the turning point m = ℓ sin θ the functions fall faster than exponentially.
    if (Math.abs(m) - Math.abs(k) > lmax * (angles.sin[j + 1] + 0.01) + 100) {
      return lmax + 1;
    }
    double logA = logFirst(j);
    double logB = logFirst(j + 1);
    double logScale = Math.max(logA, logB);
    double sign = m > k && (m - k) % 2 != 0 ? -1 : 1;
    double a = sign * StrictMath.exp(logA - logScale);
    double b = sign * StrictMath.exp(logB - logScale);
    double beforeA = 0;
    double beforeB = 0;
    int l = lmin;
    for (; l <= lmax && logScale < LOG_NEGLIGIBLE - LOG_STEP; l++) {
      double nextA = (slope[l] * angles.cos[j] - intercept[l]) * a - lag[l] * beforeA;
      double nextB = (slope[l] * angles.cos[j + 1] - intercept[l]) * b - lag[l] * beforeB;
      beforeA = a;
      beforeB = b;
      a = nextA;
      b = nextB;
      if (Math.abs(a) + Math.abs(b) > STEP) {
        logScale += LOG_STEP;
        a /= STEP;
        b /= STEP;
        beforeA /= STEP;
        beforeB /= STEP;
      }
    }
    double scale = StrictMath.exp(logScale);
    state[0] = scale * a;
    state[1] = scale * b;
    state[2] = scale * beforeA;
    state[3] = scale * beforeB;
    return l;
  }

  /** ln |d^lmin_mk(θ_j)|. */
  private double logFirst(int j) {
    return logNorm
        + Math.abs(m + k) * angles.logCosHalf[j]
        + Math.abs(m - k) * angles.logSinHalf[j];
  }
}
