package org.gainsmith.sampler.drift;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gainsmith.numerics.Vectors;

/**
 * Ranges of cosine modes over which a learnt spectrum is constant, so that its likelihood takes a
 * few hundred terms for any number of PIDs. Bins are narrow at low frequencies and around each
 * line. Bin 0 is the free mode alone.
 */
public final class SpectrumBins {
  /** A bin spans one part in this many of its frequency, or a single mode. */
  private static final int RESOLUTION = 16;

  /** A bin spans at most one part in this many of its distance from a line. */
  private static final int LINE_RESOLUTION = 4;

  /** In modes. A sinusoid leaks into the cosine modes beside it much as this Lorentzian does. */
  private static final double LINE_HALF_WIDTH = 0.5;

  private final double[] lineFrequencies;
  private final int[] edges;
  private final double[] logFrequencies;
  private final double[][] lineShapes;

  /** Takes the lines' frequencies in cycles per PID. */
  public SpectrumBins(DriftGrid grid, double[] lineFrequencies) {
    int n = grid.length();
    this.lineFrequencies = lineFrequencies;
    double[] centres = Vectors.scaled(2.0 * n, lineFrequencies);
    edges =
        IntStream.concat(
                IntStream.iterate(0, k -> k < n, k -> k + width(k, centres)), IntStream.of(n))
            .toArray();
    logFrequencies = means(grid.logFrequencies());
    lineShapes =
        Arrays.stream(centres)
            .mapToObj(centre -> means(lorentzian(n, centre)))
            .toArray(double[][]::new);
  }

  private static int width(int mode, double[] centres) {
    int width = 1 + mode / RESOLUTION;
    for (double centre : centres) {
      width = Math.min(width, 1 + (int) (Math.abs(mode - centre) / LINE_RESOLUTION));
    }
    return width;
  }

  /** The modes' variances under a line whose rms over the PIDs is 1. */
  private static double[] lorentzian(int n, double centre) {
    double[] shape = new double[n];
    for (int k = 1; k < n; k++) {
      shape[k] = 1 / (1 + Math.pow((k - centre) / LINE_HALF_WIDTH, 2));
    }
    return Vectors.scaled(n / Vectors.sum(shape), shape);
  }

  public double[] lineFrequencies() {
    return lineFrequencies;
  }

  int size() {
    return edges.length - 1;
  }

  int modes() {
    return edges[size()];
  }

  int count(int bin) {
    return edges[bin + 1] - edges[bin];
  }

  double logFrequency(int bin) {
    return logFrequencies[bin];
  }

  /** σ²f^α in each bin; 0 for the free mode. */
  double[] powerLaw(double sigma, double alpha) {
    double[] power = new double[size()];
    for (int bin = 1; bin < power.length; bin++) {
      power[bin] = sigma * sigma * Math.exp(alpha * logFrequencies[bin]);
    }
    return power;
  }

  /** The lines' power in each bin. */
  double[] lines(double[] lineRms) {
    double[] power = new double[size()];
    for (int i = 0; i < lineRms.length; i++) {
      Vectors.addScaled(power, lineRms[i] * lineRms[i], lineShapes[i]);
    }
    return power;
  }

  /** 1/P in each bin; 0 for the free mode. */
  double[] precisions(GainSpectrum spectrum) {
    double[] power =
        Vectors.plusScaled(
            powerLaw(spectrum.sigma(), spectrum.alpha()), 1, lines(spectrum.lineRms()));
    Arrays.setAll(
        power, bin -> bin == 0 ? 0 : 1 / (power[bin] + spectrum.white() * spectrum.white()));
    return power;
  }

  /** Each mode gets the value of its bin. */
  double[] byMode(double[] byBin) {
    double[] values = new double[modes()];
    for (int bin = 0; bin < byBin.length; bin++) {
      Arrays.fill(values, edges[bin], edges[bin + 1], byBin[bin]);
    }
    return values;
  }

  /** Σ x_k·y_k over the modes of each bin. */
  double[] dots(double[] x, double[] y) {
    double[] sums = new double[size()];
    Arrays.setAll(sums, bin -> Vectors.dot(x, y, edges[bin], edges[bin + 1]));
    return sums;
  }

  private double[] means(double[] byMode) {
    double[] means = new double[size()];
    Arrays.setAll(
        means, bin -> Arrays.stream(byMode, edges[bin], edges[bin + 1]).sum() / count(bin));
    return means;
  }
}
