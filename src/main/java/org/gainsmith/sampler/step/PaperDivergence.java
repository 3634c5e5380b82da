package org.gainsmith.sampler.step;

import java.util.Locale;
import org.gainsmith.io.BadInputException;

/** Stops a run in which the {@link PaperGainStep} runs away, and says why. */
record PaperDivergence(String band, double firstG0) {
  // No sky model is wrong by this fraction, nor does noise move g0 by this many σ.
  private static final double MAX_EXCURSION = 0.03;
  private static final double MAX_SIGMAS = 8;

  void check(OrbitalSums sums, double oldG0, double newG0) {
    double growth = sums.errorGrowth(oldG0);
    if (!(Math.abs(growth) < 1)) {
      throw diverges(
          String.format(
              Locale.ROOT,
              "over this span the orbital dipole overlaps the Solar one, and each sweep multiplies"
                  + " g0's error by %.2f",
              growth));
    }
    double excursion = newG0 / firstG0 - 1;
    double spread = 1 / Math.sqrt(sums.precision() * (1 - growth * growth)) / Math.abs(oldG0);
    if (!(Math.abs(excursion) < MAX_EXCURSION + MAX_SIGMAS * spread)) {
      throw diverges(
          String.format(
              Locale.ROOT, "g0 has run %+.0f %% from the total signal's value", 100 * excursion));
    }
  }

  private BadInputException diverges(String cause) {
    return new BadInputException(
        "gain.calibrator = \"paper\" diverges on band "
            + band
            + ": "
            + cause
            + ". Use \"orbital\", which is exact, or \"total\"");
  }
}
