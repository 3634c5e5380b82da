package org.gainsmith.sampler.gibbs;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.GainModel.Calibrator;
import org.gainsmith.sampler.GainModel.Smoother;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.jumps.JumpStep;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.step.DetectorRidge;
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
    DetectorPool team = posterior.team();
    Map<String, double[]> arrays = new HashMap<>(start.save(team, START));
    if (team.leads()) {
      arrays.put(FIRST_GAINS, posterior.parameters().firstGains().clone());
      arrays.put(SKY_FIXED, new double[] {posterior.parameters().skyFixed() ? 1 : 0});
    }
    for (DetectorShare detector : team.loaded()) {
      detector.notes().forEach((name, series) -> arrays.put(detector.key(name), series));
    }
    for (DetectorShare detector : team.own()) {
      ridge.ifPresent(move -> arrays.putAll(move.ridge(detector).save(detector)));
      saveRawGains(detector, arrays);
      if (detector.leads()) {
        arrays.put(detector.key(ArrayNames.JUMPS), detector.pidsAt(start.drift(detector).jumps()));
        arrays.put(detector.key(JUMP_FIRST), detector.pidsAt(jumpSteps[detector.number()].first()));
        arrays.put(detector.key(JUMP_LAST), detector.pidsAt(jumpSteps[detector.number()].last()));
      }
    }
    arrays.values().removeIf(values -> values.length == 0);
    return arrays;
  }

  private void saveRawGains(DetectorShare detector, Map<String, double[]> arrays) {
    Parameters parameters = posterior.parameters();
    double[] local = parameters.local(start.theta(), detector.number());
    double g0 = parameters.g0(start.theta(), posterior.team().roster().bandOf(detector.number()));
    DriftData data = detector.likelihood().ofDrift(local);
    double[] weights = detector.grid().slice().joinOnLeader(data.weights());
    double[] gains = detector.grid().slice().joinOnLeader(data.projections());
    if (detector.leads()) {
      Arrays.setAll(weights, j -> weights[j] > 0 ? weights[j] : Double.NaN);
      Arrays.setAll(gains, j -> g0 * (1 + local[local.length - 1] + gains[j] / weights[j]));
      arrays.put(detector.key(ArrayNames.RAW_GAIN), gains);
      arrays.put(
          detector.key(ArrayNames.RAW_SIGMA),
          Arrays.stream(weights).map(weight -> Math.abs(g0) / Math.sqrt(weight)).toArray());
    }
  }

  public static Setup load(DetectorPool team, GainModel model, StoredArrays stored) {
    int detectors = team.roster().size();
    double[] firstGains = ChainState.require(stored, FIRST_GAINS, detectors);
    boolean skyFixed = ChainState.require(stored, SKY_FIXED, 1)[0] != 0;
    Parameters parameters = new Parameters(team.roster(), model, firstGains, skyFixed);
    GlobalPosterior posterior = new GlobalPosterior(team, parameters, model);
    ChainState start = ChainState.load(team, parameters, stored, START);
    JumpStep[] jumpSteps = new JumpStep[detectors];
    DetectorRidge[] ridges = new DetectorRidge[detectors];
    for (DetectorShare detector : team.own()) {
      int jumps = start.drift(detector).jumps().length;
      jumpSteps[detector.number()] =
          new JumpStep(
              detector.positionsOf(ChainState.require(stored, detector.key(JUMP_FIRST), jumps)),
              detector.positionsOf(ChainState.require(stored, detector.key(JUMP_LAST), jumps)));
      if (hasRidgeMove(model)) {
        ridges[detector.number()] = DetectorRidge.load(detector, stored, jumps);
      }
    }
    Optional<RidgeMove> ridge =
        hasRidgeMove(model) ? Optional.of(new RidgeMove(posterior, ridges)) : Optional.empty();
    return new Setup(posterior, start, jumpSteps, ridge);
  }
}
