package org.gainsmith.chain;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.checks.KnownDipole;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sky.Dipole;

/** Faults of map mode that no residual shows, since the map takes them up. */
final class SkyDoubts {
  /**
   * What the sampled map cannot mimic must far outweigh the few per cent that only the fine map
   * could, which the error bars take for information.
   */
  private static final double MIN_ORBITAL_SHARE = 0.4;

  private SkyDoubts() {}

  /** Whole sentences, each with what to do; none for a sound run. */
  static List<String> of(Results results) {
    StoredRun run = results.run();
    List<String> found = new ArrayList<>();
    List<BandInfo> bands = run.description().bands();
    for (int b = 0; b < bands.size(); b++) {
      boolean refined = run.setup(ArrayNames.ofBand(b, ArrayNames.SKY_FINE)).length > 0;
      for (double share : run.setup(ArrayNames.ofBand(b, ArrayNames.SKY_ORBITAL_SHARE))) {
        if (refined && share < MIN_ORBITAL_SHARE) {
          found.add(
              text(
                  "Band %s saw only about %.0f %% of its sky in two seasons, which is too little for"
                      + " refine: the map can take up errors of 1 %% in the gains, and the error bars"
                      + " leave those out. Use a longer span of data, or a good sky_map with refine"
                      + " = false.",
                  bands.get(b).name(), 100 * share));
        }
      }
    }
    for (double sigmas : run.setup(ArrayNames.SKY_UNSETTLED_SIGMAS)) {
      found.add(
          text(
              "The gains did not settle while the sky was solved for, and may be off by %.1f σ or more."
                  + " Give a better sky_map, such as this run's maps/<band>_sky_refined.fits, or a wider mask.",
              sigmas));
    }
    ownDipole(results).ifPresent(found::add);
    return found;
  }

  /** With no map to start from, the Solar dipole takes in the dipole of the sky that is seen. */
  private static Optional<String> ownDipole(Results results) {
    StoredRun run = results.run();
    BandInfo first = run.description().bands().get(0);
    double ownKelvin = KnownDipole.SIGMA_WITHOUT_MAP_KELVIN;
    boolean held =
        results.dipole().filter(dipole -> !dipole.amplitudeMicroK().varies()).isPresent()
            || FitChecks.dipolePriorSigmaKelvin(run).filter(sigma -> sigma < ownKelvin).isPresent();
    if (!held || FitChecks.dipoleSigmaKelvin(run, first) < ownKelvin) {
      return Optional.empty();
    }
    double[] solar = Dipole.solarKelvin();
    return Optional.of(
        text(
            "The gains rest on the known Solar dipole, but without a sky_map it cannot be told from"
                + " the dipole of the unmasked sky. That puts about %.1f %% into all gains, which the"
                + " error bars leave out. Give band %s a sky_map, if only a rough one, or let the"
                + " orbital dipole calibrate.",
            100 * ownKelvin / Math.sqrt(Vectors.dot(solar, solar)), first.name()));
  }

  private static String text(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }
}
