package org.gainsmith.sampler;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.gainsmith.diagnostics.Estimate;

/** The draws of one chain on one rank, after a short burn-in. */
public record Trace(List<Map<String, double[]>> draws) {
  private static final int BURN_IN = 20;

  public static Trace of(Sampler sampler, int count) {
    Sampler.Chain chain = sampler.start(1);
    List<Map<String, double[]>> all =
        IntStream.range(0, BURN_IN + count).mapToObj(chain::sweep).toList();
    return new Trace(all.subList(BURN_IN, all.size()));
  }

  public double[] series(String name, int element) {
    return draws.stream().mapToDouble(draw -> draw.get(name)[element]).toArray();
  }

  /** The total gain at one position of a detector's grid. */
  public double[] gain(int detector, int position) {
    String drift = ArrayNames.ofDetector(detector, ArrayNames.DRIFT);
    return draws.stream()
        .mapToDouble(
            draw -> draw.get(ArrayNames.MEAN_GAIN)[detector] * (1 + draw.get(drift)[position]))
        .toArray();
  }

  public double mean(String name, int element) {
    return StatUtils.mean(series(name, element));
  }

  public double sigma(String name, int element) {
    return sigma(series(name, element));
  }

  public static double sigma(double[] series) {
    return Math.sqrt(StatUtils.variance(series));
  }

  /** The effective sample size as a share of the draws. */
  public double efficiency(String name, int element) {
    return Estimate.of(new double[][] {series(name, element)}).ess() / draws.size();
  }

  /** The rms fractional error of a detector's posterior-mean gains, less the one they all share. */
  public double rmsError(int detector, double[] truth) {
    return sigma(
        IntStream.range(0, truth.length)
            .mapToDouble(j -> StatUtils.mean(gain(detector, j)) / truth[j])
            .toArray());
  }
}
