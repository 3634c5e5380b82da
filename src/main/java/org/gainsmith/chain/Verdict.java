package org.gainsmith.chain;

import java.util.List;
import java.util.Optional;

/**
 * Whether a run's gains can be used, and what to do next.
 *
 * @param converged whether the draws of the gains have converged, whatever the checks say
 * @param fits whether χ² and every check on the fit that was made pass
 * @param advice whole sentences, the most pressing first
 */
public record Verdict(boolean converged, boolean fits, String headline, List<String> advice) {
  /** Looser than the 1.01 usual for one quantity, which one in a hundred would exceed by chance. */
  public static final double MAX_RHAT = 1.05;

  /** Gives means to 0.1 σ and widths to 7 %. */
  public static final double MIN_ESS = 100;

  private static final String CONVERGED = "Converged";

  static Verdict of(Results results) {
    Convergence gains = Convergence.of(results);
    Optional<Convergence> slowPrior =
        Convergence.ofLearntPrior(results).filter(prior -> !prior.converged());
    FitChecks checks = results.checks();
    List<String> misfits = Misfits.of(results, checks);
    String reservation = "";
    if (!misfits.isEmpty()) {
      reservation = ", but the model does not fit the data";
    } else if (slowPrior.isPresent()) {
      reservation = ", but the learnt prior has not";
    } else if (checks.pending()) {
      reservation = ", but the fit is not checked yet";
    }
    return new Verdict(
        gains.converged(),
        misfits.isEmpty(),
        headline(gains.state(), reservation),
        Advice.of(results, gains, slowPrior, misfits, checks));
  }

  /** Whether nothing speaks against the gains: the headline is then "Converged" and no more. */
  public boolean passes() {
    return headline.equals(CONVERGED);
  }

  private static String headline(Convergence.State state, String reservation) {
    return switch (state) {
      case IN_BURN_IN -> "Not converged: still in burn-in";
      case TOO_FEW_TO_JUDGE -> "Not converged: too few draws to judge";
      case TOO_FEW_DRAWS -> "Not converged: too few draws";
      case DRAWS_DISAGREE -> "Not converged: the draws disagree";
      case CONVERGED -> CONVERGED + reservation;
    };
  }
}
