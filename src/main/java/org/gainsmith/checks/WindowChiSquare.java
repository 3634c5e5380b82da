package org.gainsmith.checks;

import org.apache.commons.math3.distribution.ChiSquaredDistribution;

/**
 * The χ² of {@link Scores} in windows of one length.
 *
 * @param windows how many held any data
 */
record WindowChiSquare(double pidsPerWindow, int windows, double chiSquare, int freedom) {
  WindowChiSquare plus(WindowChiSquare other) {
    return new WindowChiSquare(
        pidsPerWindow,
        windows + other.windows,
        chiSquare + other.chiSquare,
        freedom + other.freedom);
  }

  /** The variance found, over that expected. */
  double ratio() {
    return chiSquare / Math.max(1, freedom);
  }

  /** The ratio that pure noise exceeds with this probability. */
  double ratioExceeded(double probability) {
    int degrees = Math.max(1, freedom);
    return new ChiSquaredDistribution(null, degrees, 1e-3)
            .inverseCumulativeProbability(1 - probability)
        / degrees;
  }
}
