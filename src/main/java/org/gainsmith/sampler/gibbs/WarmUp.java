package org.gainsmith.sampler.gibbs;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.GainModel.Calibrator;
import org.gainsmith.sampler.GainModel.Smoother;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.jumps.JumpFinder;
import org.gainsmith.sampler.jumps.JumpStep;
import org.gainsmith.sampler.model.ByDetector;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.step.DriftStep;
import org.gainsmith.sampler.step.RidgeMove;

/**
 * Finds the {@link Setup}: climbs from the first estimates to the posterior's peak, finds the jumps
 * and a first prior on the way, and freezes the ridge there. It does not depend on the seed.
 */
public final class WarmUp {
  /** Beyond this fractional error on g0 the orbital dipole calibrates nothing. */
  private static final double MAX_SCALE_UNCERTAINTY = 0.05;

  private static final int CLIMBS = 2;
  private static final int MAX_TURNS = 8;

  /** The ridge is linear, so a climb by this fraction misses the peak by about its square. */
  private static final double FAR = 0.005;

  private final DetectorPool pool;
  private final GainModel model;
  private final Parameters parameters;
  private final GlobalPosterior posterior;
  private final DriftStep drifts;
  private final DetectorStart detectorStart;
  private final ChainState state;

  private WarmUp(DetectorPool pool, GainModel model, double[] firstGains, boolean skyFixed) {
    this.pool = pool;
    this.model = model;
    parameters = new Parameters(pool.roster(), model, firstGains, skyFixed);
    posterior = new GlobalPosterior(pool, parameters, model);
    drifts = new DriftStep(model, parameters);
    detectorStart = new DetectorStart(model, parameters);
    state = new ChainState(parameters.initial(), firstGains.length);
  }

  public static Setup run(DetectorPool pool, GainModel model) {
    return run(pool, model, model.learnsPrior());
  }

  /**
   * The same without random draws: a learnt prior keeps its first estimate, and drifts their means.
   */
  public static Setup peak(DetectorPool pool, GainModel model) {
    return run(pool, model, false);
  }

  private static Setup run(DetectorPool pool, GainModel model, boolean tunePriors) {
    Parameters first = new Parameters(pool.roster(), model, pool.firstGains(), true);
    double[] firstGains = pool.share(new DetectorStart(model, first)::firstGain);
    WarmUp warmUp = new WarmUp(pool, model, firstGains, model.calibrator() != Calibrator.ORBITAL);
    RidgeMove ridge = warmUp.firstRidge();
    if (!warmUp.parameters.skyFixed()
        && !(ridge.scaleUncertainty(warmUp.state) < MAX_SCALE_UNCERTAINTY)) {
      warmUp = new WarmUp(pool, model, firstGains, true);
      ridge = warmUp.firstRidge();
    }
    return warmUp.finish(ridge, tunePriors);
  }

  /** Fits each detector to the nominal sky, and finds the ridge there. */
  private RidgeMove firstRidge() {
    pool.forEach(detector -> detectorStart.fitRoughly(detector, state));
    return RidgeMove.at(posterior, drifts, state);
  }

  /**
   * Errors in θ can mimic drifts, jumps and excursions, and those in turn pull θ. So each is fitted
   * given the other until θ rests. Returns the steps that move the jumps.
   */
  private ByDetector<JumpStep> fitInTurn(RidgeMove firstRidge) {
    for (int turn = 0; ; turn++) {
      double[] before = state.theta();
      climb(turn == 0 ? firstRidge : RidgeMove.at(posterior, drifts, state));
      ByDetector<JumpStep> jumpSteps = pool.map(detector -> detectorStart.fit(detector, state));
      boolean climbLackedEvents =
          turn == 0 && any(detector -> !state.drift(detector).events().isEmpty());
      if (turn == MAX_TURNS
          || !(climbLackedEvents || any(detector -> movedFar(detector, before)))) {
        return jumpSteps;
      }
    }
  }

  private Setup finish(RidgeMove firstRidge, boolean tunePriors) {
    ByDetector<JumpStep> jumpSteps = fitInTurn(firstRidge);
    if (tunePriors) {
      pool.forEach(detector -> detectorStart.tunePrior(detector, state));
    }
    RidgeMove ridge = RidgeMove.at(posterior, drifts, state);
    climb(ridge);
    StartingGains.apply(posterior, state);
    return new Setup(
        posterior, state, jumpSteps, Optional.of(ridge).filter(move -> model.hasRidgeMove()));
  }

  private boolean any(Predicate<DetectorShare> test) {
    return Arrays.stream(pool.share(detector -> test.test(detector) ? 1 : 0)).sum() > 0;
  }

  /** Whether a detector has jumps or excursions, and a mean gain far from that of this θ. */
  private boolean movedFar(DetectorShare detector, double[] before) {
    Drift drift = state.drift(detector);
    return (drift.jumps().length > 0 || !drift.events().isEmpty())
        && Math.abs(meanGain(state.theta(), detector) / meanGain(before, detector) - 1) > FAR;
  }

  private double meanGain(double[] theta, DetectorShare detector) {
    return parameters.g0(theta, pool.roster().bandOf(detector.number()))
        * parameters.local(theta, detector.number()).meanGainOverG0();
  }

  private void climb(RidgeMove ridge) {
    for (int i = 0; i < CLIMBS && model.smoother() != Smoother.BOXCAR; i++) {
      ridge.climb(state);
    }
  }

  /** The positions of the listed jumps that the detector's data can measure. */
  static int[] listedJumps(DetectorShare detector, GainModel model) {
    List<Integer> pids = model.listedJumps().getOrDefault(detector.number(), List.of());
    return JumpFinder.usable(
        detector.grid(), detector.positionsOf(pids.stream().mapToDouble(pid -> pid).toArray()));
  }
}
