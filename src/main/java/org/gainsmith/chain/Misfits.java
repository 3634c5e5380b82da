package org.gainsmith.chain;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sky.Dipole;

/** Signs that a chain, however well it has converged, rests on a wrong input. */
final class Misfits {
  private static final double MAX_CHI_SQUARE_EXCESS = 0.2;

  /** Published Solar dipoles differ by a third of a per cent. */
  private static final double MAX_DIPOLE_DEPARTURE = 0.03;

  private static final double MIN_SIGMAS = 5;

  private Misfits() {}

  /** Whole sentences, each with what to check; none for a sound run. */
  static List<String> of(Results results) {
    List<String> found = new ArrayList<>();
    dipole(results).ifPresent(found::add);
    for (Series chiSquare : results.series(ArrayNames.REDUCED_CHI_SQUARE)) {
      if (Math.abs(chiSquare.estimate().mean() - 1) > MAX_CHI_SQUARE_EXCESS) {
        found.add(
            String.format(
                Locale.ROOT,
                "Chi-square per degree of freedom is %.3g, so the model does not fit and the error"
                    + " bars are in doubt. Check the noise parameters, the sky map and the mask, and"
                    + " that flag_mask cuts the glitches.",
                chiSquare.estimate().mean()));
      }
    }
    return found;
  }

  /** A velocity of the wrong sign or size fits perfectly, with g0 and the sky scaled to match. */
  private static Optional<String> dipole(Results results) {
    double[] known = Dipole.solarKelvin();
    List<Series> components = results.series(ArrayNames.SOLAR_DIPOLE);
    double squaredDistance = 0;
    double variance = 0;
    for (int k = 0; k < components.size(); k++) {
      Estimate component = components.get(k).estimate();
      squaredDistance += Math.pow(component.mean() - known[k], 2);
      variance += component.sigma() * component.sigma();
    }
    double departure = Math.sqrt(squaredDistance) / Dipole.SOLAR_AMPLITUDE_KELVIN;
    boolean significant = variance > 0 && squaredDistance > MIN_SIGMAS * MIN_SIGMAS * variance;
    return significant && departure > MAX_DIPOLE_DEPARTURE
        ? Optional.of(
            String.format(
                Locale.ROOT,
                "The Solar dipole differs from the known one by %.0f %% of its amplitude, so the"
                    + " gains are in doubt. Check that the velocities are there, in m/s and of the"
                    + " right sign, and that they and the pointing are Galactic.",
                100 * departure))
        : Optional.empty();
  }
}
