package org.gainsmith.sampler.gibbs;

import java.util.List;
import java.util.Optional;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.GainModel.Calibrator;
import org.gainsmith.sampler.GainModel.PowerLaw;
import org.gainsmith.sampler.GainModel.Smoother;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.drift.DriftPrior;
import org.gainsmith.sampler.drift.PriorStep;
import org.gainsmith.sampler.jumps.JumpFinder;
import org.gainsmith.sampler.jumps.JumpStep;
import org.gainsmith.sampler.jumps.TrendModel;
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

  private static final int PRIOR_DRAWS = 8;
  private static final int CLIMBS = 2;

  private final DetectorPool pool;
  private final GainModel model;
  private final Parameters parameters;
  private final GlobalPosterior posterior;
  private final DriftStep drifts;
  private final ChainState state;

  private WarmUp(DetectorPool pool, GainModel model, double[] firstGains, boolean skyFixed) {
    this.pool = pool;
    this.model = model;
    parameters = new Parameters(pool.roster(), model, firstGains, skyFixed);
    posterior = new GlobalPosterior(pool, parameters, model);
    drifts = new DriftStep(model, parameters);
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
    double[] firstGains = pool.firstGains();
    WarmUp warmUp = new WarmUp(pool, model, firstGains, model.calibrator() != Calibrator.ORBITAL);
    RidgeMove ridge = warmUp.fitAll();
    if (!warmUp.parameters.skyFixed()
        && !(ridge.scaleUncertainty(warmUp.state) < MAX_SCALE_UNCERTAINTY)) {
      warmUp = new WarmUp(pool, model, firstGains, true);
      ridge = warmUp.fitAll();
    }
    return warmUp.finish(ridge, tunePriors);
  }

  /** Fits each detector's jumps, prior and drift to the present θ, and finds the ridge there. */
  private RidgeMove fitAll() {
    pool.forEach(this::fitDetector);
    return RidgeMove.at(posterior, drifts, state);
  }

  private Setup finish(RidgeMove firstRidge, boolean tunePriors) {
    climb(firstRidge);
    // Errors in the nominal sky can mimic drifts and jumps, so both are judged again.
    ByDetector<JumpStep> jumpSteps = pool.map(this::fitDetector);
    if (tunePriors) {
      pool.forEach(this::tunePrior);
    }
    RidgeMove ridge = RidgeMove.at(posterior, drifts, state);
    climb(ridge);
    StartingGains.apply(posterior, state);
    return new Setup(
        posterior, state, jumpSteps, Optional.of(ridge).filter(move -> model.hasRidgeMove()));
  }

  private void climb(RidgeMove ridge) {
    for (int i = 0; i < CLIMBS && model.smoother() != Smoother.BOXCAR; i++) {
      ridge.climb(state);
    }
  }

  /**
   * Sets a detector's jumps, prior and drift in the state; returns the step that moves its jumps.
   */
  private JumpStep fitDetector(DetectorShare detector) {
    DriftData data = drifts.data(detector, state.theta());
    TrendModel trend =
        new TrendModel(
            detector.grid().slice().join(data.weights()),
            detector.grid().slice().join(data.projections()));
    int[] listed = model.smoother() == Smoother.NONE ? new int[0] : listedJumps(detector, model);
    boolean search = model.findJumps() && model.smoother() != Smoother.NONE;
    int[] jumps = search ? JumpFinder.find(detector.grid(), trend, listed) : listed;

    state.setPrior(detector, firstPrior(detector, trend, jumps));
    state.setDrift(detector, Drift.zero(detector.grid(), jumps));
    drifts.settle(detector, state);
    return JumpStep.around(detector.grid(), jumps, listed);
  }

  /** The positions of the listed jumps that the detector's data can measure. */
  static int[] listedJumps(DetectorShare detector, GainModel model) {
    List<Integer> pids = model.listedJumps().getOrDefault(detector.number(), List.of());
    return JumpFinder.usable(
        detector.grid(), detector.positionsOf(pids.stream().mapToDouble(pid -> pid).toArray()));
  }

  private DriftPrior firstPrior(DetectorShare detector, TrendModel trend, int[] jumps) {
    double unit = parameters.priorUnit(detector.number());
    if (model.prior().isPresent()) {
      PowerLaw law = model.prior().get();
      double fraction =
          law.absolute() ? law.sigma0() / Math.abs(detector.firstGain()) : law.sigma0();
      return new DriftPrior(detector.grid(), unit * fraction, law.alpha());
    }
    TrendModel.Spectrum spectrum = trend.spectrum(jumps);
    return PriorStep.clamped(detector.grid(), unit, spectrum.sigma(), spectrum.alpha());
  }

  /** A few draws bring the prior near enough to its posterior for the ridge to suit it. */
  private void tunePrior(DetectorShare detector) {
    DriftData data = drifts.data(detector, state.theta());
    Drift mean = state.drift(detector);
    JumpStep still = new JumpStep(mean.jumps(), mean.jumps());
    RandomStream random = RandomStream.of(detector.number());
    state.setDrift(detector, drifts.system(detector, state, data).draw(mean, random));
    for (int i = 0; i < PRIOR_DRAWS; i++) {
      drifts.draw(detector, state, data, still, random.child(i + 2));
    }
  }
}
