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
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.Detector;
import org.gainsmith.sampler.model.Parameters;

/** Draws what belongs to one detector alone: where its jumps lie, its prior, and its drift. */
public record DriftStep(GainModel model, Parameters parameters) {

  public boolean learnsPrior() {
    return model.smoother() == Smoother.WIENER && model.prior().isEmpty();
  }

  public DriftData data(Detector own, double[] theta) {
    return own.likelihood().ofDrift(parameters.local(theta, own.number()));
  }

  public DriftSystem system(Detector own, ChainState state, DriftData data) {
    return model.smoother() == Smoother.WIENER
        ? new WienerSystem(own.grid(), data, state.prior(own), state.drift(own).jumps())
        : new UnsmoothedSystem(own.grid(), data);
  }

  /** Returns the iterations that the solve took. */
  public int draw(
      Detector own, ChainState state, DriftData data, JumpStep jumps, RandomStream random) {
    if (model.smoother() == Smoother.WIENER) {
      state.setDrift(own, jumps.draw(own.grid(), data, state.drift(own), random.child(0)));
    }
    Drift current = state.drift(own);
    if (learnsPrior()) {
      double unit = parameters.priorUnit(own.number());
      state.setPrior(
          own, PriorStep.draw(own.grid(), data, current, state.prior(own), unit, random.child(1)));
    }
    DriftSystem system = system(own, state, data);
    state.setDrift(own, smoothed(own, data, system.draw(current, random.child(2)), current));
    return system.iterations();
  }

  /** Sets the drift to its conditional mean. */
  public void settle(Detector own, ChainState state) {
    DriftData data = data(own, state.theta());
    Drift current = state.drift(own);
    state.setDrift(own, smoothed(own, data, system(own, state, data).mean(current), current));
  }

  private Drift smoothed(Detector own, DriftData data, Drift solved, Drift current) {
    return model.smoother() == Smoother.BOXCAR
        ? Boxcar.smooth(own.grid(), data, solved, current.jumps(), model.boxcarPids())
        : solved;
  }
}
