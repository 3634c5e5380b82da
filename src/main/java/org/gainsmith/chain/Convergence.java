package org.gainsmith.chain;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.sampler.ArrayNames;

/**
 * How far the chains have converged, judged by the quantities that the gains' error bars rest on.
 *
 * @param worstRhat the quantity with the largest R-hat; empty if there are too few draws to judge
 * @param leastEss the one with the smallest effective sample size; empty likewise
 */
record Convergence(State state, Optional<Watched> worstRhat, Optional<Watched> leastEss) {
  enum State {
    IN_BURN_IN,
    TOO_FEW_TO_JUDGE,
    TOO_FEW_DRAWS,
    DRAWS_DISAGREE,
    CONVERGED
  }

  /** One quantity's diagnostics; {@code ess} is the smaller of its bulk's and its tails'. */
  record Watched(String name, double rhat, double ess) {}

  static Convergence of(Results results) {
    return of(results.run(), gainQuantities(results));
  }

  /** The same for the drifts' prior; empty if none was learnt, or there are too few draws. */
  static Optional<Convergence> ofLearntPrior(Results results) {
    List<Watched> watched = new ArrayList<>();
    results.series(ArrayNames.PRIOR_SIGMA0).forEach(s -> watch(watched, "σ0 of " + s.label(), s));
    results.series(ArrayNames.PRIOR_ALPHA).forEach(s -> watch(watched, "α of " + s.label(), s));
    return Optional.of(of(results.run(), watched)).filter(prior -> prior.leastEss().isPresent());
  }

  private static Convergence of(StoredRun run, List<Watched> watched) {
    if (run.inBurnIn() || watched.isEmpty()) {
      State state = run.inBurnIn() ? State.IN_BURN_IN : State.TOO_FEW_TO_JUDGE;
      return new Convergence(state, Optional.empty(), Optional.empty());
    }
    Watched worst = Collections.max(watched, Comparator.comparingDouble(Watched::rhat));
    Watched least = Collections.min(watched, Comparator.comparingDouble(Watched::ess));
    State state;
    if (worst.rhat() <= Verdict.MAX_RHAT) {
      state = least.ess() >= Verdict.MIN_ESS ? State.CONVERGED : State.TOO_FEW_DRAWS;
    } else {
      // Few draws give a high R-hat by chance.
      state = run.kept() >= Verdict.MIN_ESS ? State.DRAWS_DISAGREE : State.TOO_FEW_DRAWS;
    }
    return new Convergence(state, Optional.of(worst), Optional.of(least));
  }

  boolean converged() {
    return state == State.CONVERGED;
  }

  private static List<Watched> gainQuantities(Results results) {
    List<Watched> watched = new ArrayList<>();
    results.series(ArrayNames.G0).forEach(s -> watch(watched, "g0 of band " + s.label(), s));
    results.dipole().ifPresent(d -> watch(watched, "the Solar dipole", d.amplitudeMicroK()));
    results.series(ArrayNames.AMPLITUDE).forEach(s -> watch(watched, "amplitude " + s.label(), s));
    results
        .series(ArrayNames.TIME_LAG)
        .forEach(s -> watch(watched, "the time lag of " + s.label(), s));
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
}
