package org.gainsmith.sampler.gibbs;

import java.util.Map;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sampler.GainModel.Calibrator;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.model.ByDetector;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.step.AbsoluteGainStep;
import org.gainsmith.sampler.step.AmplitudeStep;
import org.gainsmith.sampler.step.DriftStep;
import org.gainsmith.sampler.step.PaperGainStep;
import org.gainsmith.sampler.step.PaperMeanDriftStep;
import org.gainsmith.sampler.step.RelativeGainStep;

/** The order of the steps in one Gibbs sweep (BeyondPlanck VII, Sect. 3). */
public final class Sweep {
  // Keys of the steps' random streams. Changing one changes every chain.
  private static final int ABSOLUTE = 1;
  private static final int RELATIVE = 2;
  private static final int DRIFTS = 3;
  private static final int AMPLITUDES = 4;
  private static final int RIDGE = 5;
  private static final int MEAN_DRIFTS = 6;

  /**
   * What a sweep did, beside moving the state.
   *
   * @param iterations that each drift's solve took
   */
  public record Outcome(ByDetector<Integer> iterations, boolean ridgeAccepted) {}

  private final Setup setup;
  private final StepTimer timer = new StepTimer();

  public Sweep(Setup setup) {
    this.setup = setup;
  }

  public Outcome run(ChainState state, RandomStream random) {
    GlobalPosterior posterior = setup.posterior();
    DetectorPool pool = posterior.pool();
    Parameters parameters = posterior.parameters();
    boolean literal = posterior.model().calibrator() == Calibrator.PAPER;
    timer.start();

    if (literal) {
      new PaperGainStep(pool, parameters).draw(state, random.child(ABSOLUTE));
    } else {
      new AbsoluteGainStep(posterior).draw(state, random.child(ABSOLUTE));
    }
    timer.lap("absolute gain");

    ByDetector<DriftData> data =
        new RelativeGainStep(pool, parameters).draw(state, random.child(RELATIVE));
    timer.lap("relative gains");

    if (literal) {
      data = new PaperMeanDriftStep(pool).draw(state, data, random.child(MEAN_DRIFTS));
    }
    ByDetector<Integer> iterations =
        new DriftStep(posterior.model(), parameters)
            .drawAll(pool, state, data, setup.jumpSteps(), random.child(DRIFTS));
    timer.lap("drifts");

    new AmplitudeStep(posterior).draw(state, random.child(AMPLITUDES));
    timer.lap("amplitudes");

    boolean accepted =
        setup.ridge().map(move -> move.draw(state, random.child(RIDGE))).orElse(false);
    timer.lap("ridge move");
    return new Outcome(iterations, accepted);
  }

  /** Wall time spent in each step so far. */
  Map<String, Double> seconds() {
    return timer.seconds();
  }
}
