package org.gainsmith.chain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.checks.Check;
import org.gainsmith.checks.Check.Kind;
import org.gainsmith.checks.DipoleCheck;
import org.gainsmith.checks.KnownDipole;
import org.gainsmith.config.ModelKeys;
import org.gainsmith.config.ResolvedSettings;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sky.Dipole;

/**
 * All of a run's checks on the fit: those that it stored, and the one that its draws alone give.
 *
 * @param all a likely cause comes before what may follow from it
 * @param pending whether the run has yet to make its checks
 */
public record FitChecks(List<Check> all, boolean pending) {
  /** Fewer draws do not tell the dipole's error. */
  private static final int MIN_DRAWS = 20;

  private static final String PENDING =
      "A run makes these checks as it ends. Let it finish, or run the same command with --samples at what the chains hold.";
  private static final String EARLIER_RELEASE =
      "The chain is from an earlier release, which did not store what they need. Run the same command again to add them; no draw changes.";

  static FitChecks of(Results results, Optional<ChecksFile> stored) {
    StoredRun run = results.run();
    // Setups have had this note for as long as runs have made checks.
    boolean pending =
        stored.isEmpty()
            && run.setup(run.description().detectors().get(0), DetectorGrams.DIPOLE_RATE.get(0))
                    .length
                > 0;
    List<Check> all = new ArrayList<>(stored.map(ChecksFile::checks).orElse(List.of()));
    if (drawsTestTheDipole(results)) {
      SolarDipole dipole = results.dipole().orElseThrow();
      double sigmaKelvin =
          run.description().bands().stream()
              .mapToDouble(band -> dipoleSigmaKelvin(run, band))
              .max()
              .orElseThrow();
      KnownDipole known = new KnownDipole(Dipole.solarKelvin(), sigmaKelvin);
      all.add(0, DipoleCheck.of("", dipole.meanKelvin(), dipole.covariance(), known, false));
    }
    for (Kind kind : Kind.values()) {
      if (stored.isEmpty() && all.stream().noneMatch(check -> check.kind() == kind)) {
        all.add(Check.notMade(kind, "", pending ? PENDING : EARLIER_RELEASE));
      }
    }
    all.sort(Comparator.comparing(Check::kind));
    return new FitChecks(List.copyOf(all), pending);
  }

  /** Whether the folder holds checks that were made with all of its samples. */
  public static boolean areCurrent(StoredRun run) {
    return ChecksFile.read(run.folder().checks())
        .filter(file -> file.samples() == run.storedSamples())
        .isPresent();
  }

  /** Whether the chain's Solar dipole is a measurement: neither held, nor drawn toward a prior. */
  public static boolean drawsTestTheDipole(Results results) {
    return results.run().kept() >= MIN_DRAWS
        && dipolePriorSigmaKelvin(results.run()).isEmpty()
        && results.dipole().filter(dipole -> dipole.amplitudeMicroK().varies()).isPresent();
  }

  /** Present if the chain draws the Solar dipole toward the known one. */
  static Optional<Double> dipolePriorSigmaKelvin(StoredRun run) {
    return ResolvedSettings.given(
            run.description().settings(), ModelKeys.SOLAR_DIPOLE, ModelKeys.DIPOLE_SIGMA_UK)
        .map(microkelvin -> 1e-6 * Double.parseDouble(microkelvin));
  }

  /** How far a band's Solar dipole may honestly lie from the known one, beside its own error. */
  public static double dipoleSigmaKelvin(StoredRun run, BandInfo band) {
    double[] given =
        run.setup(ArrayNames.ofBand(run.description().bands().indexOf(band), ArrayNames.SKY_GIVEN));
    // Only map mode stores the given map, and it has zeros for none.
    if (given.length == 0) {
      return KnownDipole.SIGMA_WITH_MAP_KELVIN;
    }
    boolean hasMap = Arrays.stream(given).anyMatch(kelvin -> Math.abs(kelvin) > 0);
    return hasMap ? KnownDipole.SIGMA_WITH_ROUGH_MAP_KELVIN : KnownDipole.SIGMA_WITHOUT_MAP_KELVIN;
  }

  public List<Check> failed() {
    return all.stream().filter(Check::failed).toList();
  }
}
