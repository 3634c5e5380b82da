package org.gainsmith.checks;

import java.util.Arrays;
import java.util.List;
import org.gainsmith.numerics.FastLength;
import org.gainsmith.numerics.RealFft;
import org.gainsmith.numerics.Vectors;

/**
 * Each PID's own gain less the posterior mean, as a fraction r with the weight w = 1/σ².
 *
 * <p>For a draw from the posterior of a right model the r√w are independent standard normal
 * deviates, whatever the prior. Those of the posterior mean are an average of these, and so vary
 * less in every direction: limits that are set for white noise hold for them too.
 */
final class GainResiduals {
  private final double[] weights;

  /** w·r. */
  private final double[] scores;

  GainResiduals(int length) {
    weights = new double[length];
    scores = new double[length];
  }

  void put(PidResidual pid) {
    weights[pid.position()] = pid.weight();
    scores[pid.position()] = pid.weight() * pid.gainResidual();
  }

  /**
   * Removes the weighted mean. A detector's mean gain is free, so all that is there comes of
   * multiplying posterior means, of gains and of amplitudes, that are correlated.
   */
  void centre() {
    double total = totalWeight();
    if (total > 0) {
      Vectors.addScaled(scores, -Vectors.sum(scores) / total, weights);
    }
  }

  /** Makes this the weighted mean of both. */
  void add(GainResiduals other) {
    Vectors.addScaled(weights, 1, other.weights);
    Vectors.addScaled(scores, 1, other.scores);
  }

  double totalWeight() {
    return Vectors.sum(weights);
  }

  /** r√w; zero where a PID was not used. */
  double[] deviates() {
    double[] deviates = new double[weights.length];
    Arrays.setAll(deviates, j -> weights[j] > 0 ? scores[j] / Math.sqrt(weights[j]) : 0);
    return deviates;
  }

  double fraction(int position) {
    return weights[position] > 0 ? scores[position] / weights[position] : 0;
  }

  List<WindowChiSquare> byWindowLength() {
    Scores series = new Scores(1, weights.length);
    for (int j = 0; j < weights.length; j++) {
      series.put(j, new double[] {scores[j]}, new double[][] {{weights[j]}}, 0);
    }
    return series.byWindowLength();
  }

  /**
   * The power at evenly spaced frequencies, from zero to half a cycle per PID, with twice the
   * resolution that the series has. Noise exceeds a power P with a probability of at most exp(−P).
   */
  double[] periodogram() {
    RealFft fft = new RealFft(2 * FastLength.atLeast(weights.length));
    double[] sums = Arrays.copyOf(scores, fft.spectrumSize());
    double[] window = Arrays.copyOf(weights, fft.spectrumSize());
    fft.forward(sums);
    fft.forward(window);
    double[] power = new double[fft.length() / 2 + 1];
    for (int k = 1; k < power.length; k++) {
      // Under uneven weights one phase is noisier than the other, by their transform at 2k.
      int twice = Math.min(2 * k, fft.length() - 2 * k);
      double variance = window[0] + Math.hypot(window[2 * twice], window[2 * twice + 1]);
      power[k] =
          variance > 0
              ? (sums[2 * k] * sums[2 * k] + sums[2 * k + 1] * sums[2 * k + 1]) / variance
              : 0;
    }
    return power;
  }
}
