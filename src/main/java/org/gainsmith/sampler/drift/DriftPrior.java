package org.gainsmith.sampler.drift;

import java.util.function.Consumer;
import org.gainsmith.numerics.RandomStream;
import org.jspecify.annotations.Nullable;

/**
 * The Gaussian prior G on a drift's smooth part: mode k of its orthonormal DCT-II has the variance
 * σ²f_k^α, with f_k = k/2n, and mode 0 is free.
 */
public final class DriftPrior {
  private final DriftGrid grid;
  private final double sigma;
  private final double alpha;
  private final double[] precisions;
  private @Nullable Consumer<double[]> filter;

  /** Takes σ in the drift's own unit, which is a fraction of g0. */
  public DriftPrior(DriftGrid grid, double sigma, double alpha) {
    this.grid = grid;
    this.sigma = sigma;
    this.alpha = alpha;
    double[] logFrequencies = grid.logFrequencies();
    precisions = new double[grid.length()];
    for (int k = 1; k < precisions.length; k++) {
      precisions[k] = Math.exp(-alpha * logFrequencies[k]) / (sigma * sigma);
    }
  }

  public double sigma() {
    return sigma;
  }

  public double alpha() {
    return alpha;
  }

  /** The eigenvalues of G⁻¹. */
  double[] precisions() {
    return precisions;
  }

  /** Replaces the share at the start of {@code x} by that of G⁻¹x. */
  void applyPrecision(double[] x) {
    if (filter == null) {
      filter = grid.filters().withEigenvalues(precisions);
    }
    filter.accept(x);
  }

  /** This rank's share of G^(−½)η. */
  double[] fluctuation(RandomStream random) {
    double[] modes = random.gaussians(precisions.length);
    for (int k = 0; k < modes.length; k++) {
      modes[k] *= Math.sqrt(precisions[k]);
    }
    return grid.seriesOf(modes);
  }
}
