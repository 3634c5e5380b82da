package org.gainsmith.noise;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.QRDecomposition;

/**
 * The spectrum |ν|^α after averaging into blocks, with ν in cycles per block, written as a flat
 * part and a few AR(1) terms. The covariance at a lag of k blocks is then flat·δ_k + Σ_j c_j φ_j^k.
 *
 * <p>The poles φ_j are fixed by the PID's length, and the weights c_j follow from least squares on
 * the relative error. Weights may be negative, which lets the sum fall faster than ν^-2. For PIDs
 * of up to an hour the error stays within about 3 %, and within 10 % for a day. A {@link NoiseBump}
 * is fitted with the power law, by the same terms.
 */
final class PowerLawTerms {
  /** Number of AR(1) terms. {@link InnovationFilter} is unrolled for it. */
  static final int COUNT = 6;

  private static final int FIT_POINTS = 32;
  private static final int CHECK_POINTS = 128;

  /** For what lies between the checked frequencies, in units of the white noise. */
  private static final double DIP_MARGIN = 0.005;

  private static final int NEAR_ALIASES = 3;

  /** Everything about the fit that does not depend on α. */
  record Basis(int samplesPerBlock, int span, double[] poles, Point[] points) {
    /** The basis for PIDs of up to {@code span} blocks. */
    static Basis of(int samplesPerBlock, int span) {
      double[] poles = new double[COUNT];
      poles[0] = Math.exp(-0.5 / span);
      for (int j = 1; j < COUNT; j++) {
        poles[j] = Math.exp(-geometric(5.0 / span, 1.1, (j - 1.0) / (COUNT - 2)));
      }
      Point[] points = new Point[FIT_POINTS];
      for (int i = 0; i < FIT_POINTS; i++) {
        double frequency = geometric(0.4 / span, 0.5, i / (FIT_POINTS - 1.0));
        // The few slowest modes of a PID carry little of the signal.
        double weight = Math.pow(Math.min(1, frequency * span / 4), 0.7);
        points[i] = Point.at(frequency, weight, poles, samplesPerBlock);
      }
      return new Basis(samplesPerBlock, span, poles, points);
    }

    /** Lengths are rounded up to a power of two, so that neighbouring PIDs share a fit. */
    static int spanFor(int blocks) {
      return Math.max(64, Integer.highestOneBit(blocks - 1) << 1);
    }

    private static double geometric(double first, double last, double position) {
      return first * Math.pow(last / first, position);
    }
  }

  /** One frequency of the fit: the terms' spectra there, and the frequencies that alias onto it. */
  record Point(double weight, double[] spectra, double[] logAliases, double[] aliasWindows) {
    static Point at(double frequency, double weight, double[] poles, int samplesPerBlock) {
      double[] spectra = new double[COUNT + 1];
      double sine = Math.sin(Math.PI * frequency);
      for (int j = 0; j < COUNT; j++) {
        spectra[j] = termSpectrum(poles[j], sine);
      }
      spectra[COUNT] = 1;

      // The averaging windows of all aliases sum to one, so the far ones can be lumped together.
      int near = Math.min(samplesPerBlock, 2 * NEAR_ALIASES);
      double[] logAliases = new double[near + 1];
      double[] windows = new double[near + 1];
      windows[near] = 1;
      for (int k = 0; k < near; k++) {
        int harmonic = (k + 1) / 2;
        double alias = harmonic + (k % 2 == 0 ? frequency : -frequency);
        double amplitude = sine / (samplesPerBlock * Math.sin(Math.PI * alias / samplesPerBlock));
        logAliases[k] = Math.log(alias);
        windows[k] = amplitude * amplitude;
        windows[near] -= windows[k];
      }
      logAliases[near] = Math.log(1.8 * NEAR_ALIASES);
      windows[near] = samplesPerBlock > near ? windows[near] : 0;
      return new Point(weight, spectra, logAliases, windows);
    }

    /** The spectrum of φ^|k| at the frequency ν with this sin πν. */
    static double termSpectrum(double pole, double sine) {
      double gap = 1 - pole;
      return gap * (1 + pole) / (gap * gap + 4 * pole * sine * sine);
    }

    double power(double alpha) {
      double total = 0;
      for (int k = 0; k < logAliases.length; k++) {
        total += aliasWindows[k] * Math.exp(alpha * logAliases[k]);
      }
      return total;
    }

    /** The same for any spectrum, given as a function of cycles per block. */
    double power(DoubleUnaryOperator spectrum) {
      double total = 0;
      for (int k = 0; k < logAliases.length; k++) {
        total += aliasWindows[k] * spectrum.applyAsDouble(Math.exp(logAliases[k]));
      }
      return total;
    }
  }

  final Basis basis;

  /** NaN if there is a bump. */
  final double alpha;

  final double[] weights;
  final double flat;

  PowerLawTerms(Basis basis, double alpha) {
    this(basis, alpha, point -> point.power(alpha), 0);
  }

  /** All but the white noise of a spectrum with a bump, in units of a full block's white noise. */
  static PowerLawTerms withBump(Basis basis, NoiseSpectrum noise, double blockSeconds) {
    DoubleUnaryOperator spectrum =
        cycles -> {
          double hertz = cycles / blockSeconds;
          double powerLaw =
              noise.kneeHz() > 0 ? Math.pow(hertz / noise.kneeHz(), noise.alpha()) : 0;
          return powerLaw + noise.bump().at(hertz);
        };
    return new PowerLawTerms(basis, Double.NaN, point -> point.power(spectrum), 1);
  }

  /** Minimises the error relative to {@code power} + {@code white}. */
  private PowerLawTerms(Basis basis, double alpha, ToDoubleFunction<Point> power, double white) {
    double[][] design = new double[FIT_POINTS][COUNT + 1];
    double[] target = new double[FIT_POINTS];
    for (int i = 0; i < FIT_POINTS; i++) {
      Point point = basis.points()[i];
      double wanted = power.applyAsDouble(point);
      double scale = point.weight() / (wanted + white);
      Arrays.setAll(design[i], j -> scale * point.spectra()[j]);
      target[i] = white == 0 ? point.weight() : scale * wanted;
    }
    double[] fitted =
        new QRDecomposition(new Array2DRowRealMatrix(design, false))
            .getSolver()
            .solve(new ArrayRealVector(target, false))
            .toArray();
    this.basis = basis;
    this.alpha = alpha;
    this.weights = Arrays.copyOf(fitted, COUNT);
    keepPositiveAtZeroFrequency(power.applyAsDouble(basis.points()[0]), fitted[COUNT]);
    this.flat = white == 0 ? fitted[COUNT] : Math.max(fitted[COUNT], leastFlat());
  }

  /** Beside a bump the sum may dip below zero, and noise with such a spectrum cannot be drawn. */
  private double leastFlat() {
    double least = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < CHECK_POINTS; i++) {
      double frequency = Basis.geometric(0.01 / basis.span(), 0.5, i / (CHECK_POINTS - 1.0));
      double sine = Math.sin(Math.PI * frequency);
      double sum = 0;
      for (int j = 0; j < COUNT; j++) {
        sum += weights[j] * Point.termSpectrum(basis.poles()[j], sine);
      }
      least = Math.max(least, -sum);
    }
    return least + DIP_MARGIN;
  }

  /** Below the fitted range the sum is free; the slowest term alone can hold it up there. */
  private void keepPositiveAtZeroFrequency(double lowestPower, double flat) {
    double[] poles = basis.poles();
    double shortfall = 0.5 * lowestPower - flat;
    for (int j = 0; j < COUNT; j++) {
      shortfall -= weights[j] * (1 + poles[j]) / (1 - poles[j]);
    }
    weights[0] += Math.max(0, shortfall) * (1 - poles[0]) / (1 + poles[0]);
  }

  /** Adds scale·Σ_j c_j φ_j^|s−t| x_t to out_s: the covariance, without its flat part, times x. */
  void addProduct(double scale, double[] x, int blocks, double[] out) {
    double[] poles = basis.poles();
    // Three terms at a time hide the latency of each recursion.
    for (int j = 0; j < COUNT; j += 3) {
      double p0 = poles[j];
      double p1 = poles[j + 1];
      double p2 = poles[j + 2];
      double c0 = scale * weights[j];
      double c1 = scale * weights[j + 1];
      double c2 = scale * weights[j + 2];
      for (int step = 1; step >= -1; step -= 2) {
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double halfVariance = (c0 + c1 + c2) / 2;
        for (int i = 0, t = step > 0 ? 0 : blocks - 1; i < blocks; i++, t += step) {
          double value = x[t];
          out[t] += halfVariance * value + c0 * s0 + c1 * s1 + c2 * s2;
          s0 = p0 * (s0 + value);
          s1 = p1 * (s1 + value);
          s2 = p2 * (s2 + value);
        }
      }
    }
  }
}
