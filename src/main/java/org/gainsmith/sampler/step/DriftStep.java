package org.gainsmith.sampler.step;

import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.GainModel.Smoother;
import org.gainsmith.sampler.drift.Boxcar;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.drift.DriftSystem;
import org.gainsmith.sampler.drift.PriorStep;
import org.gainsmith.sampler.drift.UnsmoothedSystem;
import org.gainsmith.sampler.drift.WienerSystem;
import org.gainsmith.sampler.jumps.JumpStep;
import org.gainsmith.sampler.model.ByDetector;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.Parameters;

/**
 * Draws what belongs to one detector alone: where its jumps lie, its prior, and its drift δ
 * (BeyondPlanck VII, Sect. 3.5). {@link WienerSystem} has the drift's equation.
 */
public record DriftStep(GainModel model, Parameters parameters) {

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
    if (model.smoother() == Smoother.WIENER) {
      state.setDrift(
          detector, jumps.draw(detector.grid(), data, state.drift(detector), random.child(0)));
    }
    Drift current = state.drift(detector);
    if (model.learnsPrior()) {
      double unit = parameters.priorUnit(detector.number());
      state.setPrior(
          detector,
          PriorStep.draw(
              detector.grid(), data, current, state.prior(detector), unit, random.child(1)));
    }
    DriftSystem system = system(detector, state, data);
    state.setDrift(
        detector, smoothed(detector, data, system.draw(current, random.child(2)), current));
    return system.iterations();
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
