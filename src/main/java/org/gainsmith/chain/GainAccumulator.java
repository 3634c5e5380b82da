package org.gainsmith.chain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.chain.GainPosterior.ChainMean;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.reduction.PidStatus;

/**
 * Sums one detector's gains, sample by sample. The order of the additions is that of chains and
 * samples alone, so the result has the same bits however often the run was stopped.
 */
final class GainAccumulator {
  private static final int PROBES = 3;
  private static final int CHAINS_COMPARED = 6;

  private final StoredRun run;
  private final DetectorInfo detector;
  private final int skipped;
  private final int[] probePositions;
  private final double[][][] probes;

  /** The first kept draw. Sums are of differences from it, which keeps the variance accurate. */
  private double[] origin = {};

  private final double[] sum;
  private final double[] sumOfSquares;
  private final double[] chainSum;
  private final List<ChainMean> chainMeans = new ArrayList<>();
  private double[] first = {};
  private double[] previous = {};
  private double[] last = {};

  GainAccumulator(StoredRun run, DetectorInfo detector) {
    this.run = run;
    this.detector = detector;
    this.skipped = run.skipped();
    PidStatus[] status = run.pidStatus(detector);
    int[] accepted =
        IntStream.range(0, status.length).filter(q -> status[q] == PidStatus.ACCEPTED).toArray();
    int count = Math.min(PROBES, accepted.length);
    probePositions = new int[count];
    probes = new double[count][run.chains()][];
    for (int p = 0; p < count; p++) {
      probePositions[p] = accepted[(int) ((p + 0.5) * accepted.length / count)];
      Arrays.setAll(probes[p], chain -> new double[run.samples(chain)]);
    }
    sum = new double[status.length];
    sumOfSquares = new double[status.length];
    chainSum = new double[status.length];
  }

  void add(int chain, int sample, double meanGain, float[] drift) {
    for (int p = 0; p < probes.length; p++) {
      probes[p][chain][sample] = meanGain * (1.0 + drift[probePositions[p]]);
    }
    boolean endsChain = sample == run.samples(chain) - 1;
    if (chain == 0 && sample == 0) {
      first = gains(meanGain, drift);
    }
    if (chain == 0 && sample == Math.max(0, run.samples(0) - 2)) {
      previous = gains(meanGain, drift);
    }
    if (chain == 0 && endsChain) {
      last = gains(meanGain, drift);
    }
    if (sample >= skipped) {
      if (origin.length == 0) {
        origin = gains(meanGain, drift);
      }
      accumulate(meanGain, drift, origin, chainSum, sumOfSquares);
      if (endsChain) {
        endChain(chain);
      }
    }
  }

  private static void accumulate(
      double meanGain, float[] drift, double[] origin, double[] sum, double[] sumOfSquares) {
    for (int q = 0; q < drift.length; q++) {
      double difference = meanGain * (1.0 + drift[q]) - origin[q];
      sum[q] += difference;
      sumOfSquares[q] += difference * difference;
    }
  }

  private void endChain(int chain) {
    float[] offset = new float[sum.length];
    int draws = run.kept(chain);
    for (int q = 0; q < sum.length; q++) {
      offset[q] = (float) (chainSum[q] / draws);
      sum[q] += chainSum[q];
      chainSum[q] = 0;
    }
    if (chainMeans.size() < CHAINS_COMPARED) {
      chainMeans.add(new ChainMean(chain, offset));
    }
  }

  /** Ends the accumulation. */
  GainPosterior finish() {
    double draws = (double) run.kept();
    double[] mean = new double[sum.length];
    double[] sigma = new double[sum.length];
    for (int q = 0; q < sum.length; q++) {
      double offset = sum[q] / draws;
      mean[q] = origin[q] + offset;
      sigma[q] = Math.sqrt(Math.max(0, sumOfSquares[q] - offset * sum[q]) / (draws - 1));
      for (ChainMean chain : chainMeans) {
        chain.offsetFromMean()[q] -= (float) offset;
      }
    }
    List<Series> series = new ArrayList<>();
    for (int p = 0; p < probes.length; p++) {
      int pid = detector.band().firstPid() + probePositions[p];
      series.add(Series.of(String.valueOf(pid), probes[p], skipped));
    }
    return new GainPosterior(mean, sigma, chainMeans, first, previous, last, series);
  }

  private static double[] gains(double meanGain, float[] drift) {
    double[] gains = new double[drift.length];
    Arrays.setAll(gains, q -> meanGain * (1.0 + drift[q]));
    return gains;
  }
}
