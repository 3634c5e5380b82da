package org.gainsmith.sampler.jumps;

import java.util.Arrays;

/**
 * Estimates a white scatter of the gains before the chain starts. Unmodelled, it would pass for
 * excursions and jumps in the PIDs of least noise.
 */
final class ScatterFit {
  /** The scatter must lower −2 ln L by this much. */
  private static final double THRESHOLD = 6;

  /** A rough drift adds to the differences between neighbours too, so smaller values are tried. */
  private static final double[] SHARES = {1, 0.6, 0.3};

  private ScatterFit() {}

  /** The scatter's variance; 0 if the data show none. */
  static double variance(RawGains raw, int[] jumps) {
    if (raw.used().length < JumpFinder.MIN_ACCEPTED) {
      return 0;
    }
    double guess = fromNeighbours(raw, jumps);
    double best = 0;
    double least = guess > 0 ? deviance(raw, jumps, 0) - THRESHOLD : 0;
    for (int i = 0; guess > 0 && i < SHARES.length; i++) {
      double deviance = deviance(raw, jumps, SHARES[i] * guess);
      if (deviance < least) {
        least = deviance;
        best = SHARES[i] * guess;
      }
    }
    return best;
  }

  private static double deviance(RawGains raw, int[] jumps, double variance) {
    return new TrendModel(raw.withScatter(variance)).fit(jumps).deviance()
        + Arrays.stream(raw.weights()).map(weight -> Math.log1p(weight * variance)).sum();
  }

  /** From the excess of the squared differences between neighbours; 0 unless that is 2 σ. */
  private static double fromNeighbours(RawGains raw, int[] jumps) {
    double[] weights = raw.weights();
    double excess = 0;
    double information = 0;
    for (int j = 1; j < weights.length; j++) {
      if (weights[j] > 0 && weights[j - 1] > 0 && Arrays.binarySearch(jumps, j) < 0) {
        double noise = 1 / weights[j] + 1 / weights[j - 1];
        excess += (Math.pow(raw.gains()[j] - raw.gains()[j - 1], 2) - noise) / (noise * noise);
        information += 1 / (noise * noise);
      }
    }
    return excess > 2 * Math.sqrt(3 * information) ? excess / information / 2 : 0;
  }
}
