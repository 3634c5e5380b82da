package org.gainsmith.sampler.drift;

import java.util.Arrays;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;

/**
 * An auxiliary vector z that lets the drift's smooth part y be integrated out, as in the messenger
 * method: z = (τ − A)y + b + (τ − A)^½η, with τ = max A. Given z the data act like an experiment of
 * even weight τ, which is diagonal in the cosine modes, as the prior is.
 *
 * <p>Where A is below τ, z repeats the y that it was drawn from, and so holds the spectrum back.
 * {@link #advance} renews y and z for two transforms, which is far less than a solve costs. Every
 * rank of a group holds the whole vectors and does the same work.
 */
final class Messenger {
  /** Below 0, a new z lies on the other side of its mean (Adler's over-relaxation). */
  private static final double MEMORY = -0.7;

  private final DriftGrid grid;
  private final SpectrumBins bins;
  private final double[] weights;
  private final double[] projections;
  private final double tau;
  private final double[] spreads;

  /** cᵀy, which the drift's zero sum fixes while the jumps keep their sizes. */
  private final double constrainedSum;

  private final double[] z;
  private double[] smooth;
  private double[] smoothModes = new double[0];
  private double[] modes;

  Messenger(DriftGrid grid, SpectrumBins bins, DriftData data, Drift drift, RandomStream random) {
    this.grid = grid;
    this.bins = bins;
    double[] share = drift.smoothPart(grid);
    constrainedSum = grid.acceptedSum(share);
    smooth = grid.slice().join(share);
    weights = grid.slice().join(data.weights());
    projections = grid.slice().join(data.gradient(drift.values()));
    double largest = 0;
    for (int j = 0; j < weights.length; j++) {
      projections[j] += weights[j] * smooth[j];
      largest = Math.max(largest, weights[j]);
    }
    tau = largest;
    spreads = new double[weights.length];
    for (int j = 0; j < spreads.length; j++) {
      spreads[j] = Math.sqrt(tau - weights[j]);
    }
    z = new double[weights.length];
    modes = drawZ(0, random);
  }

  /** τ over the mean weight of all PIDs: 1 if z holds nothing but the data. */
  double unevenness() {
    return tau * weights.length / Vectors.sum(weights);
  }

  SpectrumLikelihood likelihood() {
    return SpectrumLikelihood.of(bins, tau, modes, grid.indicatorModes(), constrainedSum);
  }

  /** Renews y and then z, once the spectrum has been drawn given the present z. */
  void advance(GainSpectrum before, GainSpectrum after, RandomStream random) {
    if (smoothModes.length == 0) {
      smoothModes = grid.transform().forward(smooth);
    }
    reflectSmoothPart(variances(before), variances(after), random.nextGaussian());
    smooth = grid.transform().inverse(smoothModes);
    modes = drawZ(MEMORY, random);
  }

  /** Each bin's variance of y given z, without the constraint. */
  private double[] variances(GainSpectrum spectrum) {
    return Arrays.stream(bins.precisions(spectrum))
        .map(precision -> 1 / (tau + precision))
        .toArray();
  }

  /**
   * Given z, y's departure from its mean, in units of its σ, is independent of the spectrum. So it
   * may keep its size and change its sign, which moves further than a fresh draw would. The
   * constraint is first lifted, by one normal deviate along it, and then imposed again.
   */
  private void reflectSmoothPart(double[] before, double[] after, double standardNormal) {
    double[] c = grid.indicatorModes();
    double[] cc = bins.dots(c, c);
    double[] cz = bins.dots(c, modes);
    double variance = Vectors.dot(cc, before);
    double lift =
        (Vectors.dot(cz, before) - constrainedSum) / variance
            + standardNormal / Math.sqrt(variance);
    for (int bin = 0, k = 0; bin < before.length; bin++) {
      double stretch = Math.sqrt(after[bin] / before[bin]);
      for (int end = k + bins.count(bin); k < end; k++) {
        double departure = smoothModes[k] + before[bin] * (lift * c[k] - modes[k]);
        smoothModes[k] = after[bin] * modes[k] - stretch * departure;
      }
    }
    double excess = (Vectors.dot(c, smoothModes) - constrainedSum) / Vectors.dot(cc, after);
    for (int bin = 0, k = 0; bin < after.length; bin++) {
      for (int end = k + bins.count(bin); k < end; k++) {
        smoothModes[k] -= excess * after[bin] * c[k];
      }
    }
  }

  /** Draws z given y, and returns its modes. */
  private double[] drawZ(double memory, RandomStream random) {
    double fresh = Math.sqrt(1 - memory * memory);
    for (int j = 0; j < z.length; j++) {
      double mean = (tau - weights[j]) * smooth[j] + projections[j];
      z[j] = mean + memory * (z[j] - mean) + fresh * spreads[j] * random.nextGaussian();
    }
    return grid.transform().forward(z);
  }
}
