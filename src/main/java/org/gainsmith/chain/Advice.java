package org.gainsmith.chain;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.checks.Check;

/** Puts a verdict's reasons into sentences, with the commands and options that would help. */
final class Advice {
  /** A longer run is proposed to reach this effective sample size. */
  private static final double AMPLE_ESS = 400;

  private Advice() {}

  /** Whole sentences, the most pressing first. */
  static List<String> of(
      Results results,
      Convergence convergence,
      Optional<Convergence> slowPrior,
      List<String> misfits,
      FitChecks checks) {
    StoredRun run = results.run();
    List<String> advice = new ArrayList<>(misfits);
    if (convergence.converged() && misfits.isEmpty() && slowPrior.isEmpty()) {
      advice.add(
          "No more samples are needed" + (run.warnings().isEmpty() ? "." : "; mind the warnings."));
    }
    switch (convergence.state()) {
      case IN_BURN_IN -> addBurnIn(run, advice);
      case TOO_FEW_TO_JUDGE -> advice.add(extend(run, run.skipped() + AMPLE_ESS));
      case TOO_FEW_DRAWS, DRAWS_DISAGREE, CONVERGED -> addDiagnostics(run, convergence, advice);
    }
    if (convergence.converged() && slowPrior.isPresent()) {
      advice.add(
          "The error bars rest on the learnt prior, which needs more draws than the gains do.");
      addDiagnostics(run, slowPrior.get(), advice);
    }
    addChecksNotMade(checks, advice);
    addNotes(results, advice);
    return List.copyOf(advice);
  }

  private static void addBurnIn(StoredRun run, List<String> advice) {
    advice.add(
        String.format(
            Locale.ROOT,
            "Only %d samples are stored, and burn-in is %d. These provisional figures come from"
                + " the later half.",
            run.longest(),
            run.burnIn()));
    advice.add(extend(run, run.burnIn() + AMPLE_ESS));
  }

  private static void addDiagnostics(StoredRun run, Convergence convergence, List<String> advice) {
    Convergence.Watched worst = convergence.worstRhat().orElseThrow();
    Convergence.Watched least = convergence.leastEss().orElseThrow();
    advice.add(
        String.format(
            Locale.ROOT,
            "The largest R-hat is %.3f, for %s (limit %.2f). The smallest effective"
                + " sample size is %.0f, for %s (%.0f are needed).",
            worst.rhat(),
            worst.name(),
            Verdict.MAX_RHAT,
            least.ess(),
            least.name(),
            Verdict.MIN_ESS));
    if (!convergence.converged()) {
      double factor = Math.min(20, Math.max(2, AMPLE_ESS / least.ess()));
      advice.add(extend(run, run.skipped() + factor * (run.longest() - run.skipped())));
    }
    if (convergence.state() == Convergence.State.DRAWS_DISAGREE) {
      advice.add(
          "If the traces still drift after the burn-in, leave out more samples with `gainsmith report --tables --burn-in N`.");
    }
  }

  /** One sentence for each reason. */
  private static void addChecksNotMade(FitChecks checks, List<String> advice) {
    Map<String, Set<String>> subjects = new LinkedHashMap<>();
    for (Check check : checks.all()) {
      if (check.status() == Check.Status.NOT_MADE) {
        subjects
            .computeIfAbsent(check.finding(), reason -> new LinkedHashSet<>())
            .add("the " + check.kind().subject());
      }
    }
    subjects.forEach(
        (reason, names) -> advice.add("Not checked: " + String.join(", ", names) + ". " + reason));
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
    for (Series amplitude : results.skyAmplitudes()) {
      double mean = amplitude.estimate().mean();
      boolean far = Math.abs(mean - 1) > Math.max(0.5, 5 * amplitude.estimate().sigma());
      if (far) {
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
}
