package org.gainsmith.chain;

import java.util.List;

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

  static Verdict of(Results results) {
    Convergence convergence = Convergence.of(results);
    List<String> misfits = Misfits.of(results);
    boolean fits = misfits.isEmpty();
    return new Verdict(
        convergence.converged(),
        fits,
        headline(convergence.state(), fits),
        Advice.of(results, convergence, misfits));
  }

  private static String headline(Convergence.State state, boolean fits) {
    return switch (state) {
      case IN_BURN_IN -> "Not converged: still in burn-in";
      case TOO_FEW_TO_JUDGE -> "Not converged: too few draws to judge";
      case TOO_FEW_DRAWS -> "Not converged: too few draws";
      case DRAWS_DISAGREE -> "Not converged: the draws disagree";
      case CONVERGED -> fits ? "Converged" : "Converged, but the model does not fit the data";
    };
  }
}
