package org.gainsmith.chain.sky;

import java.util.Optional;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.sampler.ArrayNames;

/**
 * How strongly the data ask for a correction to a band's given map, with the gains marginalised.
 *
 * @param chiSquare by how much the correction improves the fit; under a right map it follows the χ²
 *     distribution of {@code modes} degrees of freedom
 */
public record CorrectionSignificance(double chiSquare, int modes) {
  /** Empty if the chain's sampler did not store it. */
  public static Optional<CorrectionSignificance> of(StoredRun run, int band) {
    double[] chiSquare = run.setup(ArrayNames.ofBand(band, ArrayNames.SKY_CORRECTION_CHI_SQUARE));
    double[] modes = run.setup(ArrayNames.ofBand(band, ArrayNames.SKY_MODES));
    return chiSquare.length == 0 || modes.length == 0
        ? Optional.empty()
        : Optional.of(new CorrectionSignificance(chiSquare[0], (int) modes[0]));
  }

  /** The Gaussian deviate of equal probability, by Wilson and Hilferty's cube root. */
  public double sigmas() {
    double variance = 2.0 / (9 * modes);
    return (Math.cbrt(chiSquare / modes) - 1 + variance) / Math.sqrt(variance);
  }
}
