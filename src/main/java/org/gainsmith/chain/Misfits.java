package org.gainsmith.chain;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.gainsmith.chain.store.RunStatus;
import org.gainsmith.checks.Check;
import org.gainsmith.sampler.ArrayNames;

/** Signs that a chain, however well it has converged, rests on a wrong input. */
final class Misfits {
  private static final double MAX_CHI_SQUARE_EXCESS = 0.2;

  private Misfits() {}

  /** Whole sentences, each with what to do, and the likely cause first; none for a sound run. */
  static List<String> of(Results results, FitChecks checks) {
    List<String> found = new ArrayList<>();
    for (String warning : results.run().warnings()) {
      if (warning.startsWith(RunStatus.MISREAD)) {
        found.add(Character.toUpperCase(warning.charAt(0)) + warning.substring(1) + ".");
      }
    }
    boolean severalBands = results.run().description().bands().size() > 1;
    List<Check> failed = checks.failed();
    for (Check check : failed) {
      String band = severalBands && !check.band().isEmpty() ? "Band " + check.band() + ": " : "";
      String doubt =
          failed.stream().anyMatch(other -> mayCause(other, check))
              ? " This may follow from the above, so mend that first. "
              : " ";
      found.add(band + check.finding() + doubt + check.remedy());
    }
    found.addAll(SkyDoubts.of(results));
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

  private static boolean mayCause(Check cause, Check effect) {
    return cause.kind().compareTo(effect.kind()) < 0
        && (effect.band().isEmpty()
            || cause.band().isEmpty()
            || cause.band().equals(effect.band()));
  }
}
