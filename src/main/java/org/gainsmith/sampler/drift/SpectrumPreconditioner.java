package org.gainsmith.sampler.drift;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import org.gainsmith.numerics.Vectors;

/**
 * Stands in for (A + G⁻¹)⁻¹ under any {@link GainSpectrum}, given band matrices that do so for its
 * power law G₀.
 *
 * <p>A floor w enters exactly: with K = 1/(1 + Aw²), (A + (G₀ + w²)⁻¹)⁻¹ = w²K + K(AK + G₀⁻¹)⁻¹K.
 * Lines add the variance that they would add to each cosine mode if every PID had the mean weight.
 */
final class SpectrumPreconditioner {
  private final BandedSolver powerLaw;
  private final double whiteVariance;

  /** This rank's share of K; empty without a floor. */
  private final double[] kept;

  private final Optional<Consumer<double[]>> lines;

  /** Takes this rank's share of A. */
  SpectrumPreconditioner(DriftGrid grid, double[] weights, DriftPrior prior, int[] jumps) {
    whiteVariance = Math.pow(prior.spectrum().white(), 2);
    kept = new double[whiteVariance > 0 ? weights.length : 0];
    double[] lowered = whiteVariance > 0 ? new double[weights.length] : weights;
    for (int j = 0; j < kept.length; j++) {
      kept[j] = 1 / (1 + weights[j] * whiteVariance);
      lowered[j] = weights[j] * kept[j];
    }
    powerLaw = BandedPreconditioner.of(grid, lowered, prior, jumps);
    lines =
        prior
            .bins()
            .filter(bins -> bins.lineFrequencies().length > 0)
            .map(bins -> lineFilter(grid, weights, bins, prior.spectrum()));
  }

  private static Consumer<double[]> lineFilter(
      DriftGrid grid, double[] weights, SpectrumBins bins, GainSpectrum spectrum) {
    double meanWeight = grid.acceptedSum(weights) / grid.length();
    double[] with = bins.precisions(spectrum);
    double[] without =
        bins.precisions(
            new GainSpectrum(spectrum.sigma(), spectrum.alpha(), spectrum.white(), new double[0]));
    double[] added = new double[with.length];
    Arrays.setAll(added, bin -> 1 / (meanWeight + with[bin]) - 1 / (meanWeight + without[bin]));
    return grid.filters().withEigenvalues(bins.byMode(added));
  }

  /** Both vectors hold this rank's share of δ and then the steps. */
  void apply(double[] residual, double[] result, int shareSize) {
    double[] scaled = whiteVariance > 0 ? residual.clone() : residual;
    for (int j = 0; j < kept.length; j++) {
      scaled[j] *= kept[j];
    }
    powerLaw.apply(scaled, result);
    for (int j = 0; j < kept.length; j++) {
      result[j] = kept[j] * result[j] + whiteVariance * scaled[j];
    }
    if (lines.isPresent()) {
      double[] filtered = Arrays.copyOf(residual, shareSize);
      lines.get().accept(filtered);
      Vectors.addScaled(result, 1, filtered);
    }
  }
}
