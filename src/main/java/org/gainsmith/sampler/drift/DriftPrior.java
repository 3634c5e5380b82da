package org.gainsmith.sampler.drift;

import java.util.Optional;
import java.util.function.Consumer;
import org.gainsmith.numerics.RandomStream;
import org.jspecify.annotations.Nullable;

/**
 * The Gaussian prior G on a drift's smooth part: mode k of its orthonormal DCT-II has the variance
 * P(f_k), with f_k = k/2n, and mode 0 is free. A fixed prior is the power law P = σ²f^α, and a
 * learnt one is a {@link GainSpectrum}.
 */
public final class DriftPrior {
  private final DriftGrid grid;
  private final GainSpectrum spectrum;
  private final Optional<SpectrumBins> bins;
  private final double[] precisions;
  private @Nullable Consumer<double[]> filter;

  /** A plain power law. Takes σ in the drift's own unit, which is a fraction of g0. */
  public DriftPrior(DriftGrid grid, double sigma, double alpha) {
    this.grid = grid;
    spectrum = GainSpectrum.powerLaw(sigma, alpha);
    bins = Optional.empty();
    double[] logFrequencies = grid.logFrequencies();
    precisions = new double[grid.length()];
    for (int k = 1; k < precisions.length; k++) {
      precisions[k] = Math.exp(-alpha * logFrequencies[k]) / (sigma * sigma);
    }
  }

  /** A learnt spectrum, which is constant within each bin. */
  public DriftPrior(DriftGrid grid, SpectrumBins bins, GainSpectrum spectrum) {
    this.grid = grid;
    this.spectrum = spectrum;
    this.bins = Optional.of(bins);
    precisions = bins.byMode(bins.precisions(spectrum));
  }

  public double sigma() {
    return spectrum.sigma();
  }

  public double alpha() {
    return spectrum.alpha();
  }

  public GainSpectrum spectrum() {
    return spectrum;
  }

  /** Empty for a plain power law. */
  public Optional<SpectrumBins> bins() {
    return bins;
  }

  /** The eigenvalues of G⁻¹. */
  double[] precisions() {
    return precisions;
  }

  /** Replaces the share at the start of {@code x} by that of G⁻¹x. */
  public void applyPrecision(double[] x) {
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
