package org.gainsmith.sampler.gibbs;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.Gaps;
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
    DetectorPool team = posterior.team();
    Parameters parameters = posterior.parameters();
    double[][] gains = new double[team.roster().size()][];
    double[][] means =
        team.sum(
            1,
            detector -> {
              gains[detector.number()] = gains(posterior, state, detector);
              double mean = detector.grid().centre(gains[detector.number()]);
              return new double[] {detector.leads() ? mean : 0};
            });
    double[] theta = state.theta().clone();
    double[] g0 = new double[team.roster().bands().size()];
    for (int band = 0; band < g0.length; band++) {
      int[] living = parameters.living(band);
      g0[band] = IntStream.of(living).mapToDouble(i -> means[i][0]).average().orElseThrow();
      for (int i : living) {
        theta[parameters.relative(i)] = means[i][0] / g0[band] - 1;
      }
    }
    parameters.setG0(theta, g0);
    state.setTheta(theta);
    for (DetectorShare detector : team.own()) {
      Drift old = state.drift(detector);
      double[] values =
          Vectors.scaled(1 / g0[team.roster().bandOf(detector.number())], gains[detector.number()]);
      state.setDrift(detector, new Drift(values, old.jumps(), old.steps()));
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
    double g0 = parameters.g0(state.theta(), posterior.team().roster().bandOf(detector.number()));
    double mean = 1 + state.theta()[parameters.relative(detector.number())];
    return Arrays.stream(state.drift(detector).values())
        .map(drift -> g0 * (mean + drift))
        .toArray();
  }
}
