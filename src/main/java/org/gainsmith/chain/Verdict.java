package org.gainsmith.chain;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.sampler.ArrayNames;

/**
 * Whether a run's gains can be used, and what to do next.
 *
 * @param fits whether χ² and the Solar dipole are near enough to what they should be
 * @param advice whole sentences, the most pressing first
 */
public record Verdict(boolean converged, boolean fits, String headline, List<String> advice) {
  /** Looser than the 1.01 usual for one quantity, which one in a hundred would exceed by chance. */
  public static final double MAX_RHAT = 1.05;

  /** Gives means to 0.1 σ and widths to 7 %. */
  public static final double MIN_ESS = 100;

  private static final double AMPLE_ESS = 400;

  private record Watched(String name, double rhat, double ess) {}

  static Verdict of(Results results) {
    StoredRun run = results.run();
    List<Watched> watched = gainQuantities(results);
    Optional<Watched> apart = watched.stream().max(Comparator.comparingDouble(Watched::rhat));
    Optional<Watched> slowest = watched.stream().min(Comparator.comparingDouble(Watched::ess));
    List<String> advice = new ArrayList<>();
    boolean converged = false;
    String headline;
    if (run.inBurnIn()) {
      headline = "Not converged: still in burn-in";
      advice.add(
          String.format(
              Locale.ROOT,
              "Only %d samples are stored, and burn-in is %d. These provisional figures come from"
                  + " the later half.",
              run.longest(),
              run.burnIn()));
      advice.add(extend(run, run.burnIn() + AMPLE_ESS));
    } else if (slowest.isEmpty() || apart.isEmpty()) {
      headline = "Not converged: too few draws to judge";
      advice.add(extend(run, run.skipped() + AMPLE_ESS));
    } else {
      Watched worst = apart.get();
      Watched least = slowest.get();
      boolean agree = worst.rhat() <= MAX_RHAT;
      converged = agree && least.ess() >= MIN_ESS;
      // So few draws give a high R-hat by chance.
      boolean disagree = !agree && run.kept() >= MIN_ESS;
      headline =
          converged
              ? "Converged"
              : disagree ? "Not converged: the draws disagree" : "Not converged: too few draws";
      advice.add(
          String.format(
              Locale.ROOT,
              "The largest R-hat is %.3f, for %s (limit %.2f). The smallest effective"
                  + " sample size is %.0f, for %s (%.0f are needed).",
              worst.rhat(),
              worst.name(),
              MAX_RHAT,
              least.ess(),
              least.name(),
              MIN_ESS));
      if (!converged) {
        double factor = Math.min(20, Math.max(2, AMPLE_ESS / least.ess()));
        advice.add(extend(run, run.skipped() + factor * (run.longest() - run.skipped())));
      }
      if (disagree) {
        advice.add(
            "If the traces still drift after the burn-in, leave out more samples with `gainsmith report --tables --burn-in N`.");
      }
    }
    List<String> misfits = Misfits.of(results);
    boolean fits = misfits.isEmpty();
    advice.addAll(0, misfits);
    if (converged && fits) {
      advice.add(
          0,
          "No more samples are needed" + (run.warnings().isEmpty() ? "." : "; mind the warnings."));
    }
    addNotes(results, advice);
    headline += converged && !fits ? ", but the model does not fit the data" : "";
    return new Verdict(converged, fits, headline, List.copyOf(advice));
  }

  /** What the gains' error bars rest on. The learnt prior counts only through the gains. */
  private static List<Watched> gainQuantities(Results results) {
    List<Watched> watched = new ArrayList<>();
    results.series(ArrayNames.G0).forEach(s -> watch(watched, "g0 of band " + s.label(), s));
    results.dipole().ifPresent(d -> watch(watched, "the Solar dipole", d.amplitudeMicroK()));
    results.series(ArrayNames.AMPLITUDE).forEach(s -> watch(watched, "amplitude " + s.label(), s));
    for (DetectorInfo detector : results.run().description().detectors()) {
      results
          .series(ArrayNames.MEAN_GAIN, detector)
          .ifPresent(s -> watch(watched, "the mean gain of " + detector.name(), s));
      results.gains(detector.number()).stream()
          .flatMap(gains -> gains.probes().stream())
          .forEach(s -> watch(watched, detector.name() + " at PID " + s.label(), s));
    }
    return watched;
  }

  private static void watch(List<Watched> watched, String name, Series series) {
    Estimate e = series.estimate();
    if (!Double.isNaN(e.ess())) {
      watched.add(new Watched(name, e.rhat(), e.tailEss() < e.ess() ? e.tailEss() : e.ess()));
    }
  }

  private static String extend(StoredRun run, double samples) {
    long enough = (long) Math.ceil(samples / 100) * 100;
    return run.status().filter(status -> status.samples() >= enough).isPresent()
        ? "Let the run finish, or resume it with the same command."
        : String.format(
            Locale.ROOT, "Run the same command with --samples %d; it goes on from here.", enough);
  }

  private static void addNotes(Results results, List<String> advice) {
    StoredRun run = results.run();
    run.status()
        .filter(status -> run.storedSamples() < (long) status.samples() * status.chains())
        .ifPresent(
            status ->
                advice.add(
                    String.format(
                        Locale.ROOT,
                        "The run is unfinished: %d of %d samples are stored.",
                        run.storedSamples(),
                        (long) status.samples() * status.chains())));
    if (!run.inBurnIn() && slowPrior(results)) {
      advice.add("The learnt prior mixes slowly; draw more samples before quoting its parameters.");
    }
    for (Series amplitude : results.series(ArrayNames.AMPLITUDE)) {
      double mean = amplitude.estimate().mean();
      boolean far = Math.abs(mean - 1) > Math.max(0.5, 5 * amplitude.estimate().sigma());
      if (far && amplitude.label().endsWith("/sky")) {
        advice.add(
            String.format(
                Locale.ROOT,
                "Amplitude %s is %.3g, not near 1; check the map's unit and frequency.",
                amplitude.label(),
                mean));
      }
    }
    if (run.chains() == 1) {
      advice.add("With one chain, R-hat only compares its two halves; two chains test more.");
    }
  }

  private static boolean slowPrior(Results results) {
    return List.of(ArrayNames.PRIOR_SIGMA0, ArrayNames.PRIOR_ALPHA).stream()
        .flatMap(name -> results.series(name).stream())
        .anyMatch(series -> series.estimate().rhat() > 1.1);
  }
}
