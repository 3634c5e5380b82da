package org.gainsmith.sampler.jumps;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.numerics.Vectors;

/**
 * Each PID's gain from its own data alone, on a detector's whole grid. Never modified.
 *
 * @param weights their inverse variances; 0 for a PID that is not used
 * @param gains as drifts δ
 */
public record RawGains(double[] weights, double[] gains) {
  private static final double CERTAIN_SIGMAS = 5;

  /** Takes the whole grid's A and b. */
  public static RawGains of(double[] weights, double[] projections) {
    double[] gains = new double[weights.length];
    Arrays.setAll(gains, j -> weights[j] > 0 ? projections[j] / weights[j] : 0);
    return new RawGains(weights, gains);
  }

  /**
   * The mean of δ with every PID counted alike, as in the drift's zero sum; 0 unless it is certain.
   * PIDs are first averaged in blocks, so that those of little weight add little noise.
   *
   * @param blockSigma the error of a block's mean
   */
  public double plainMean(double blockSigma) {
    double sum = 0;
    double variance = 0;
    int total = 0;
    double weight = 0;
    double moment = 0;
    int count = 0;
    for (int j : used()) {
      weight += weights[j];
      moment += weights[j] * gains[j];
      count++;
      if (weight * blockSigma * blockSigma >= 1) {
        sum += count * moment / weight;
        variance += (double) count * count / weight;
        total += count;
        weight = 0;
        moment = 0;
        count = 0;
      }
    }
    return sum * sum > CERTAIN_SIGMAS * CERTAIN_SIGMAS * variance ? sum / total : 0;
  }

  int length() {
    return weights.length;
  }

  /** The positions that have weight. */
  int[] used() {
    return IntStream.range(0, length()).filter(j -> weights[j] > 0).toArray();
  }

  /** The weighted mean over from ≤ j &lt; to. */
  double mean(int from, int to) {
    return Vectors.dot(weights, gains, from, to) / Arrays.stream(weights, from, to).sum();
  }

  RawGains without(List<int[]> blocks) {
    double[] kept = weights.clone();
    blocks.stream().flatMapToInt(IntStream::of).forEach(j -> kept[j] = 0);
    return new RawGains(kept, gains);
  }

  RawGains less(double[] series) {
    return new RawGains(weights, Vectors.plusScaled(gains, -1, series));
  }

  /** The same gains, with the variance of a white scatter added to that of their noise. */
  RawGains withScatter(double variance) {
    return new RawGains(Arrays.stream(weights).map(a -> a / (1 + a * variance)).toArray(), gains);
  }

  /** The whole gains, meanGain + δ, each in a unit of its own. */
  RawGains inUnitsOf(double[] units, double meanGain) {
    return new RawGains(
        IntStream.range(0, length()).mapToDouble(j -> weights[j] * units[j] * units[j]).toArray(),
        IntStream.range(0, length())
            .mapToDouble(j -> (meanGain + gains[j]) / units[j] - meanGain)
            .toArray());
  }
}
