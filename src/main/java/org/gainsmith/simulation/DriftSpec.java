package org.gainsmith.simulation;

import java.util.Arrays;
import org.gainsmith.numerics.CosineTransform;
import org.gainsmith.numerics.RandomStream;

/**
 * The slow fractional change of each detector's gain: a draw from the gain prior, in which mode k
 * of the orthonormal DCT-II over n PIDs has variance σ0² (k/2n)^α, plus shapes that are not.
 *
 * @param annual amplitude of a sinusoid with a period of one year and a random phase
 * @param trend change from the first PID to the last
 */
public record DriftSpec(double sigma0, double alpha, double annual, double trend) {
  private static final double DAYS_PER_YEAR = 365.25;

  /** The expected rms of the draw over this many PIDs, for σ0 = 1. */
  public static double rmsPerSigma0(double alpha, int pids) {
    double variance = 0;
    for (int k = 1; k < pids; k++) {
      variance += Math.pow(k / (2.0 * pids), alpha) / pids;
    }
    return Math.sqrt(variance);
  }

  double[] draw(int pids, double daysPerPid, RandomStream random) {
    double[] modes = new double[pids];
    for (int k = 1; k < pids; k++) {
      modes[k] = sigma0 * Math.pow(k / (2.0 * pids), alpha / 2) * random.nextGaussian();
    }
    double[] drift = new CosineTransform(pids).inverse(modes);
    double phase = random.nextDouble();
    Arrays.setAll(
        drift,
        q ->
            drift[q]
                + annual * Math.sin(2 * Math.PI * (phase + q * daysPerPid / DAYS_PER_YEAR))
                + trend * (q - (pids - 1) / 2.0) / Math.max(1, pids - 1));
    return drift;
  }
}
