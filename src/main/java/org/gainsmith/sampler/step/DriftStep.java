package org.gainsmith.sampler.step;

import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.GainModel.Smoother;
import org.gainsmith.sampler.drift.Boxcar;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.drift.DriftGrid;
import org.gainsmith.sampler.drift.DriftPrior;
import org.gainsmith.sampler.drift.DriftSystem;
import org.gainsmith.sampler.drift.Hyperprior;
import org.gainsmith.sampler.drift.PriorStep;
import org.gainsmith.sampler.drift.SpectrumStep;
import org.gainsmith.sampler.drift.UnsmoothedSystem;
import org.gainsmith.sampler.drift.WienerSystem;
import org.gainsmith.sampler.jumps.ExcursionStep;
import org.gainsmith.sampler.jumps.JumpStep;
import org.gainsmith.sampler.jumps.PossibleJumpStep;
import org.gainsmith.sampler.model.ByDetector;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.Parameters;

/**
 * Draws what belongs to one detector alone: where its jumps lie, its excursions and possible jumps,
 * its prior, and its drift δ (BeyondPlanck VII, Sect. 3.5). {@link WienerSystem} has the drift's
 * equation.
 */
public record DriftStep(GainModel model, Parameters parameters) {
  // Keys of the random streams. Changing one changes every chain.
  private static final int JUMPS = 0;
  private static final int PRIOR = 1;
  private static final int DRIFT = 2;
  private static final int EXCURSIONS = 3;
  private static final int POSSIBLE_JUMPS = 4;
  private static final int FURTHER_CYCLES = 5;

  /** A possible jump trades against a rougher prior, and the chain crosses between them slowly. */
  private static final int CYCLES_WITH_POSSIBLE_JUMPS = 3;

  public DriftData data(DetectorShare detector, double[] theta) {
    return detector.likelihood().ofDrift(parameters.local(theta, detector.number()));
  }

  public DriftSystem system(DetectorShare detector, ChainState state, DriftData data) {
    return model.smoother() == Smoother.WIENER
        ? new WienerSystem(
            detector.grid(), data, state.prior(detector), state.drift(detector).jumps())
        : new UnsmoothedSystem(detector.grid(), data);
  }

  /** Draws for all of this rank's detectors; returns the iterations that each solve took. */
  public ByDetector<Integer> drawAll(
      DetectorPool pool,
      ChainState state,
      ByDetector<DriftData> data,
      ByDetector<JumpStep> jumps,
      RandomStream random) {
    return pool.map(
        detector ->
            draw(
                detector,
                state,
                data.get(detector),
                jumps.get(detector),
                random.child(detector.number())));
  }

  /** Returns the iterations that the solve took. */
  public int draw(
      DetectorShare detector,
      ChainState state,
      DriftData data,
      JumpStep jumps,
      RandomStream random) {
    DriftGrid grid = detector.grid();
    if (model.smoother() == Smoother.WIENER) {
      Drift moved = jumps.draw(grid, data, state.drift(detector), random.child(JUMPS));
      double[] deviates = random.child(EXCURSIONS).gaussians(moved.events().excursions().size());
      state.setDrift(detector, ExcursionStep.draw(grid, data, moved, deviates));
    }
    boolean uncertain = !state.drift(detector).events().possibleJumps().isEmpty();
    for (int i = 1; uncertain && model.learnsPrior() && i < CYCLES_WITH_POSSIBLE_JUMPS; i++) {
      drawPriorAndDrift(detector, state, data, random.child(FURTHER_CYCLES).child(i));
    }
    return drawPriorAndDrift(detector, state, data, random);
  }

  private int drawPriorAndDrift(
      DetectorShare detector, ChainState state, DriftData data, RandomStream random) {
    Drift current = state.drift(detector);
    if (model.learnsPrior()) {
      state.setPrior(
          detector, drawPrior(detector, data, current, state.prior(detector), random.child(PRIOR)));
    }
    DriftSystem system = system(detector, state, data);
    Drift drawn = smoothed(detector, data, system.draw(current, random.child(DRIFT)), current);
    int iterations = system.iterations();
    PossibleJumpStep possible = new PossibleJumpStep(detector.grid(), data, state.prior(detector));
    state.setDrift(detector, possible.draw(drawn, system, random.child(POSSIBLE_JUMPS)));
    return iterations;
  }

  private DriftPrior drawPrior(
      DetectorShare detector, DriftData data, Drift drift, DriftPrior prior, RandomStream random) {
    double unit = parameters.priorUnit(detector.number());
    return prior.bins().isPresent()
        ? SpectrumStep.draw(detector.grid(), data, drift, prior, new Hyperprior(unit), random)
        : PriorStep.draw(detector.grid(), data, drift, prior, unit, random);
  }

  /** Sets the drift to its conditional mean. */
  public void settle(DetectorShare detector, ChainState state) {
    DriftData data = data(detector, state.theta());
    Drift current = state.drift(detector);
    state.setDrift(
        detector, smoothed(detector, data, system(detector, state, data).mean(current), current));
  }

  private Drift smoothed(DetectorShare detector, DriftData data, Drift solved, Drift current) {
    return model.smoother() == Smoother.BOXCAR
        ? Boxcar.smooth(detector.grid(), data, solved, current.jumps(), model.boxcarPids())
        : solved;
  }
}
