package org.gainsmith.sampler.gibbs;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.jumps.JumpStep;
import org.gainsmith.sampler.model.ByDetector;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.model.LocalParameters;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.step.DetectorRidge;
import org.gainsmith.sampler.step.RidgeMove;

/** The stored arrays of a {@link Setup}. Their names are part of the chain's format. */
public final class SetupFormat {
  private static final String FIRST_GAINS = "first_gains";
  private static final String SKY_FIXED = "sky_fixed";
  private static final String JUMP_FIRST = "jump_first_pid";
  private static final String JUMP_LAST = "jump_last_pid";

  private SetupFormat() {}

  /** Each array comes from one rank. */
  public static Map<String, double[]> save(Setup setup) {
    DetectorPool pool = setup.posterior().pool();
    Parameters parameters = setup.posterior().parameters();
    Map<String, double[]> arrays = new HashMap<>(StateFormat.START.save(pool, setup.start()));
    if (pool.leads()) {
      arrays.put(FIRST_GAINS, parameters.firstGains().clone());
      arrays.put(SKY_FIXED, new double[] {parameters.skyFixed() ? 1 : 0});
    }
    for (DetectorShare detector : pool.loaded()) {
      detector.pidSeries().forEach((name, series) -> arrays.put(detector.key(name), series));
    }
    for (DetectorShare detector : pool.held()) {
      setup
          .ridge()
          .ifPresent(move -> arrays.putAll(RidgeFormat.save(detector, move.ridge(detector))));
      arrays.putAll(rawGains(setup, detector));
      if (detector.leads()) {
        JumpStep jumps = setup.jumpSteps().get(detector);
        arrays.put(
            detector.key(ArrayNames.JUMPS), detector.pidsAt(setup.start().drift(detector).jumps()));
        for (String name :
            List.of(
                ArrayNames.EXCURSIONS, ArrayNames.POSSIBLE_JUMPS, ArrayNames.LINE_FREQUENCIES)) {
          // Readers of a chain find these without knowing how a state is stored.
          arrays.put(
              detector.key(name),
              arrays.getOrDefault(StateFormat.START.key(detector, name), new double[0]));
        }
        arrays.put(detector.key(JUMP_FIRST), detector.pidsAt(jumps.first()));
        arrays.put(detector.key(JUMP_LAST), detector.pidsAt(jumps.last()));
      }
    }
    arrays.values().removeIf(values -> values.length == 0);
    return arrays;
  }

  /** Each PID's gain from its own data alone, for readers of the chain; no sampler loads it. */
  private static Map<String, double[]> rawGains(Setup setup, DetectorShare detector) {
    Parameters parameters = setup.posterior().parameters();
    double[] theta = setup.start().theta();
    LocalParameters local = parameters.local(theta, detector.number());
    double g0 = parameters.g0(theta, setup.posterior().pool().roster().bandOf(detector.number()));
    DriftData data = detector.likelihood().ofDrift(local);
    double[] weights = detector.grid().slice().joinOnLeader(data.weights());
    double[] gains = detector.grid().slice().joinOnLeader(data.projections());
    if (!detector.leads()) {
      return Map.of();
    }
    Arrays.setAll(weights, j -> weights[j] > 0 ? weights[j] : Double.NaN);
    Arrays.setAll(gains, j -> g0 * (local.meanGainOverG0() + gains[j] / weights[j]));
    double[] sigmas =
        Arrays.stream(weights).map(weight -> Math.abs(g0) / Math.sqrt(weight)).toArray();
    return Map.of(
        detector.key(ArrayNames.RAW_GAIN), gains, detector.key(ArrayNames.RAW_SIGMA), sigmas);
  }

  public static Setup load(DetectorPool pool, GainModel model, StoredArrays stored) {
    double[] firstGains = stored.require(FIRST_GAINS, pool.roster().size());
    boolean skyFixed = stored.require(SKY_FIXED, 1)[0] != 0;
    Parameters parameters = new Parameters(pool.roster(), model, firstGains, skyFixed);
    GlobalPosterior posterior = new GlobalPosterior(pool, parameters, model);
    ChainState start = StateFormat.START.load(pool, parameters, stored);
    ByDetector<JumpStep> jumpSteps =
        ByDetector.of(
            pool, detector -> jumpStep(detector, stored, start.drift(detector).jumps().length));
    if (!model.hasRidgeMove()) {
      return new Setup(posterior, start, jumpSteps, Optional.empty());
    }
    ByDetector<DetectorRidge> ridges =
        ByDetector.of(
            pool,
            detector -> RidgeFormat.load(detector, stored, start.drift(detector).jumps().length));
    return new Setup(posterior, start, jumpSteps, Optional.of(new RidgeMove(posterior, ridges)));
  }

  private static JumpStep jumpStep(DetectorShare detector, StoredArrays stored, int jumps) {
    return new JumpStep(
        detector.positionsOf(stored.require(detector.key(JUMP_FIRST), jumps)),
        detector.positionsOf(stored.require(detector.key(JUMP_LAST), jumps)));
  }
}
