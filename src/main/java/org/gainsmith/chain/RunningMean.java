package org.gainsmith.chain;

/**
 * The mean of one chain's kept draws so far. Every draw enters; only the points are thinned.
 *
 * @param draws how many have entered at each point; the last point has them all
 */
public record RunningMean(int[] draws, double[] means) {
  static RunningMean of(double[] kept, int stride) {
    int points = (kept.length + stride - 1) / stride;
    int[] draws = new int[points];
    double[] means = new double[points];
    // Differences from the first draw keep the digits of a number that is known to 1e-6.
    double sum = 0;
    for (int i = 0; i < kept.length; i++) {
      sum += kept[i] - kept[0];
      draws[i / stride] = i + 1;
      means[i / stride] = kept[0] + sum / (i + 1);
    }
    return new RunningMean(draws, means);
  }
}
