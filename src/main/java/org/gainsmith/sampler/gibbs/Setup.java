package org.gainsmith.sampler.gibbs;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.GainModel.Calibrator;
import org.gainsmith.sampler.GainModel.Smoother;
import org.gainsmith.sampler.Names;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.jumps.JumpStep;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.Detector;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.model.Team;
import org.gainsmith.sampler.step.Ridge;
import org.gainsmith.sampler.step.RidgeMove;

/**
 * All that is fixed before the first draw, and shared by every chain.
 *
 * @param start the state near the posterior's peak from which chains begin
 * @param jumpSteps by detector number, for this rank's detectors
 */
public record Setup(
    GlobalPosterior posterior, ChainState start, JumpStep[] jumpSteps, Optional<RidgeMove> ridge) {
  private static final String START = "_at_start";
  private static final String FIRST_GAINS = "first_gains";
  private static final String SKY_FIXED = "sky_fixed";
  private static final String JUMP_FIRST = "jump_first_pid";
  private static final String JUMP_LAST = "jump_last_pid";

  /** The boxcar and the paper's step have no joint posterior for the ridge move to keep. */
  public static boolean hasRidgeMove(GainModel model) {
    return model.ridgeMove()
        && model.smoother() != Smoother.BOXCAR
        && model.calibrator() != Calibrator.PAPER;
  }

  public Map<String, double[]> save() {
    Team team = posterior.team();
    Map<String, double[]> arrays = new HashMap<>(start.save(team, START));
    if (team.leads()) {
      arrays.put(FIRST_GAINS, posterior.parameters().firstGains().clone());
      arrays.put(SKY_FIXED, new double[] {posterior.parameters().skyFixed() ? 1 : 0});
    }
    for (Detector detector : team.loaded()) {
      detector.notes().forEach((name, series) -> arrays.put(detector.key(name), series));
    }
    for (Detector own : team.own()) {
      ridge.ifPresent(move -> arrays.putAll(move.ridge(own).save(own)));
      saveRawGains(own, arrays);
      if (own.leads()) {
        arrays.put(own.key(Names.JUMPS), own.pidsAt(start.drift(own).jumps()));
        arrays.put(own.key(JUMP_FIRST), own.pidsAt(jumpSteps[own.number()].first()));
        arrays.put(own.key(JUMP_LAST), own.pidsAt(jumpSteps[own.number()].last()));
      }
    }
    arrays.values().removeIf(values -> values.length == 0);
    return arrays;
  }

  private void saveRawGains(Detector own, Map<String, double[]> arrays) {
    Parameters parameters = posterior.parameters();
    double[] local = parameters.local(start.theta(), own.number());
    double g0 = parameters.g0(start.theta(), posterior.team().roster().bandOf(own.number()));
    DriftData data = own.likelihood().ofDrift(local);
    double[] weights = own.grid().slice().joinOnLeader(data.weights());
    double[] gains = own.grid().slice().joinOnLeader(data.projections());
    if (own.leads()) {
      Arrays.setAll(weights, j -> weights[j] > 0 ? weights[j] : Double.NaN);
      Arrays.setAll(gains, j -> g0 * (1 + local[local.length - 1] + gains[j] / weights[j]));
      arrays.put(own.key(Names.RAW_GAIN), gains);
      arrays.put(
          own.key(Names.RAW_SIGMA),
          Arrays.stream(weights).map(weight -> Math.abs(g0) / Math.sqrt(weight)).toArray());
    }
  }

  public static Setup load(Team team, GainModel model, StoredArrays stored) {
    int detectors = team.roster().size();
    double[] firstGains = ChainState.require(stored, FIRST_GAINS, detectors);
    boolean skyFixed = ChainState.require(stored, SKY_FIXED, 1)[0] != 0;
    Parameters parameters = new Parameters(team.roster(), model, firstGains, skyFixed);
    GlobalPosterior posterior = new GlobalPosterior(team, parameters, model);
    ChainState start = ChainState.load(team, parameters, stored, START);
    JumpStep[] jumpSteps = new JumpStep[detectors];
    Ridge[] ridges = new Ridge[detectors];
    for (Detector own : team.own()) {
      int jumps = start.drift(own).jumps().length;
      jumpSteps[own.number()] =
          new JumpStep(
              own.positionsOf(ChainState.require(stored, own.key(JUMP_FIRST), jumps)),
              own.positionsOf(ChainState.require(stored, own.key(JUMP_LAST), jumps)));
      if (hasRidgeMove(model)) {
        ridges[own.number()] = Ridge.load(own, stored, jumps);
      }
    }
    Optional<RidgeMove> ridge =
        hasRidgeMove(model) ? Optional.of(new RidgeMove(posterior, ridges)) : Optional.empty();
    return new Setup(posterior, start, jumpSteps, ridge);
  }
}
