package org.gainsmith.sampler.gibbs;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.Gaps;
import org.gainsmith.sampler.model.ByDetector;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.model.Parameters;

/** Moves a state to the gains that the user gave, such as those of a Commander chain. */
final class StartingGains {
  private StartingGains() {}

  /** Detectors with no given gains keep theirs, and the amplitudes keep their physical values. */
  static void apply(GlobalPosterior posterior, ChainState state) {
    if (posterior.model().startingGains().isEmpty()) {
      return;
    }
    DetectorPool pool = posterior.pool();
    Parameters parameters = posterior.parameters();
    ByDetector<double[]> gains = pool.map(detector -> gains(posterior, state, detector));
    // Centring leaves each detector's gains as their departures from the mean.
    double[] means = pool.share(detector -> detector.grid().centre(gains.get(detector)));
    double[] theta = state.theta().clone();
    double[] g0 = new double[pool.roster().bands().size()];
    for (int band = 0; band < g0.length; band++) {
      int[] active = parameters.activeDetectors(band);
      g0[band] = IntStream.of(active).mapToDouble(i -> means[i]).average().orElseThrow();
      for (int i : active) {
        theta[parameters.relative(i)] = means[i] / g0[band] - 1;
      }
    }
    state.setTheta(parameters.withG0(theta, g0));
    for (DetectorShare detector : pool.held()) {
      Drift old = state.drift(detector);
      double[] values =
          Vectors.scaled(1 / g0[pool.roster().bandOf(detector.number())], gains.get(detector));
      state.setDrift(detector, new Drift(values, old.jumps(), old.steps(), old.events()));
    }
  }

  /** This rank's share of a detector's starting gains, in data units per K. */
  private static double[] gains(
      GlobalPosterior posterior, ChainState state, DetectorShare detector) {
    double[] given =
        posterior.model().startingGains().getOrDefault(detector.number(), new double[0]);
    if (Arrays.stream(given).anyMatch(Double::isFinite)) {
      double[] whole = given.clone();
      Gaps.interpolate(whole, j -> Double.isFinite(given[j]));
      return detector.grid().slice().cut(whole);
    }
    Parameters parameters = posterior.parameters();
    double g0 = parameters.g0(state.theta(), posterior.pool().roster().bandOf(detector.number()));
    double mean = 1 + state.theta()[parameters.relative(detector.number())];
    return Arrays.stream(state.drift(detector).values())
        .map(drift -> g0 * (mean + drift))
        .toArray();
  }
}
