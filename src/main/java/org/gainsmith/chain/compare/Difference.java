package org.gainsmith.chain.compare;

import java.util.Arrays;
import java.util.List;

/**
 * How one detector's gains differ between two solutions, over the PIDs that both accept.
 *
 * @param percent 100 (a − b)/b at each of {@code pids}
 * @param inSigma (a − b)/σ, with σ from a, or from b where a has none; NaN if neither has
 */
public record Difference(
    String band,
    String detector,
    Curve a,
    Curve b,
    int[] pids,
    double[] percent,
    double[] inSigma) {

  /**
   * The differences of one or more detectors in a few numbers.
   *
   * @param scatterPercent the rms about the mean, which a change of absolute calibration leaves
   */
  public record Summary(
      int pids,
      double meanPercent,
      double rmsPercent,
      double scatterPercent,
      double maxAbsPercent,
      double rmsSigma) {

    public static Summary of(List<Difference> differences) {
      double[] all = differences.stream().flatMapToDouble(d -> Arrays.stream(d.percent)).toArray();
      double mean = Arrays.stream(all).average().orElse(Double.NaN);
      return new Summary(
          all.length,
          mean,
          rms(all),
          rms(Arrays.stream(all).map(x -> x - mean).toArray()),
          Arrays.stream(all).map(Math::abs).max().orElse(Double.NaN),
          rms(differences.stream().flatMapToDouble(d -> Arrays.stream(d.inSigma)).toArray()));
    }

    private static double rms(double[] values) {
      return Math.sqrt(
          Arrays.stream(values)
              .filter(Double::isFinite)
              .map(x -> x * x)
              .average()
              .orElse(Double.NaN));
    }
  }

  static Difference of(Curve a, Curve b, int position) {
    int[] pids = Arrays.stream(a.pids()).filter(pid -> Math.abs(b.gainAt(pid)) > 0).toArray();
    double[] percent = new double[pids.length];
    double[] inSigma = new double[pids.length];
    for (int i = 0; i < pids.length; i++) {
      int inA = a.indexOf(pids[i]);
      int inB = b.indexOf(pids[i]);
      double difference = a.gain()[inA] - b.gain()[inB];
      percent[i] = 100 * difference / b.gain()[inB];
      inSigma[i] = difference / (a.sigma()[inA] > 0 ? a.sigma()[inA] : b.sigma()[inB]);
    }
    String detector = a.detector().isEmpty() ? b.detector() : a.detector();
    return new Difference(
        a.band().isEmpty() ? b.band() : a.band(),
        detector.isEmpty() ? "detector " + (position + 1) : detector,
        a,
        b,
        pids,
        percent,
        inSigma);
  }
}
