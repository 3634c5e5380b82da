package org.gainsmith.sampler.gibbs;

import static org.gainsmith.signal.TemplateLayout.DIPOLE_COLUMNS;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.gainsmith.numerics.Cholesky;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.GainModel.Calibrator;
import org.gainsmith.sampler.GainModel.Smoother;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.model.Packing;
import org.gainsmith.sampler.model.Roster;

/** What the user should be told about a setup. */
public final class Warnings {
  /**
   * The orbital dipole keeps about this share of its weight after ten weeks of a Planck-like scan.
   */
  private static final double MIN_ORBITAL_SHARE = 5e-3;

  private Warnings() {}

  public static List<String> of(GlobalPosterior posterior) {
    List<String> warnings = new ArrayList<>();
    Roster roster = posterior.pool().roster();
    GainModel model = posterior.model();
    double[] usable =
        posterior.pool().share(detector -> WarmUp.listedJumps(detector, model).length);
    for (int i = 0; i < roster.size(); i++) {
      long listed = model.listedJumps().getOrDefault(i, List.of()).stream().distinct().count();
      if (!posterior.parameters().isActive(i)) {
        warnings.add("detector " + roster.label(i) + " has no usable data and is left out");
      } else if (usable[i] < listed && model.smoother() != Smoother.NONE) {
        warnings.add(
            String.format(
                Locale.ROOT,
                "detector %s: %d of its listed jumps lack accepted data on one side and are ignored",
                roster.label(i),
                listed - (long) usable[i]));
      }
    }
    if (model.calibrator() == Calibrator.ORBITAL && posterior.parameters().skyFixed()) {
      warnings.add(
          "the span of the data is too short, or their noise too high, to separate the orbital dipole"
              + " from the Solar dipole. This run therefore calibrates on the total signal with the"
              + " sky held fixed, as gain.calibrator = \"total\" does: its errors leave out those of"
              + " the Solar dipole and the sky");
    } else if (model.calibrator() != Calibrator.TOTAL
        && model.dipolePrior().isEmpty()
        && orbitalShare(posterior) < MIN_ORBITAL_SHARE) {
      warnings.add(
          "the span of the data is too short to separate the orbital dipole well from the Solar"
              + " dipole, so g0 is weak and leans on the drifts' prior. Set gain.calibrator ="
              + " \"total\" to calibrate on the total signal with the sky held fixed");
    }
    return warnings;
  }

  /** The share of the orbital dipole's weight that no constant dipole can take over. */
  private static double orbitalShare(GlobalPosterior posterior) {
    int n = DIPOLE_COLUMNS;
    double[] gram = new double[n * n];
    for (double[] part : posterior.pool().sum(Packing.ofArrays(n * n), Warnings::dipoleGram)) {
      Vectors.addScaled(gram, 1, part);
    }
    double[][] solar = new double[n - 1][];
    Arrays.setAll(solar, k -> Arrays.copyOfRange(gram, (k + 1) * n + 1, (k + 2) * n));
    double[] overlap = Arrays.copyOfRange(gram, 1, n);
    return Cholesky.of(solar)
        .map(factor -> 1 - Vectors.dot(overlap, factor.solve(overlap)) / gram[0])
        .orElse(0.0);
  }

  private static double[] dipoleGram(DetectorShare detector) {
    double[] gram = new double[DIPOLE_COLUMNS * DIPOLE_COLUMNS];
    double square = detector.firstGain() * detector.firstGain();
    Arrays.setAll(
        gram, e -> square * detector.grams().total(e / DIPOLE_COLUMNS, e % DIPOLE_COLUMNS));
    return gram;
  }
}
