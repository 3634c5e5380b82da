package org.gainsmith.sampler.gibbs;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sampler.GainModel.Calibrator;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.model.Quadratic;
import org.gainsmith.sampler.step.DriftStep;
import org.gainsmith.sampler.step.GaussianBlock;
import org.gainsmith.sampler.step.PaperGainStep;
import org.gainsmith.sampler.step.RelativeGainStep;
import org.gainsmith.sky.Quadrupole;

/** One Gibbs sweep over the gains and the templates' amplitudes. */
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
   * @param iterations of each of this rank's solves, by detector number
   */
  public record Outcome(int[] iterations, boolean ridgeAccepted) {}

  private final Setup setup;
  private final GlobalPosterior posterior;
  private final DetectorPool team;
  private final Parameters parameters;
  private final DriftStep drifts;
  private final Map<String, Double> seconds = new LinkedHashMap<>();
  private long lapStartNanos;

  public Sweep(Setup setup) {
    this.setup = setup;
    posterior = setup.posterior();
    team = posterior.team();
    parameters = posterior.parameters();
    drifts = new DriftStep(posterior.model(), parameters);
  }

  public Outcome run(ChainState state, RandomStream random) {
    lapStartNanos = System.nanoTime();
    drawAbsoluteGains(state, random.child(ABSOLUTE));
    lap("absolute gain");

    DriftData[] data = new DriftData[team.roster().size()];
    team.forEach(detector -> data[detector.number()] = drifts.data(detector, state.theta()));
    RelativeGainStep.draw(team, parameters, state, data, random.child(RELATIVE));
    lap("relative gains");

    int[] iterations = new int[data.length];
    team.forEach(
        detector -> {
          int i = detector.number();
          if (posterior.model().calibrator() == Calibrator.PAPER) {
            PaperGainStep.freeMeanDrift(
                detector, state, data[i], random.child(MEAN_DRIFTS).child(i));
          }
          RandomStream stream = random.child(DRIFTS).child(i);
          iterations[i] = drifts.draw(detector, state, data[i], setup.jumpSteps()[i], stream);
        });
    lap("drifts");

    drawAmplitudes(state, random.child(AMPLITUDES));
    lap("amplitudes");

    boolean accepted =
        setup.ridge().map(move -> move.draw(state, random.child(RIDGE))).orElse(false);
    lap("ridge move");
    return new Outcome(iterations, accepted);
  }

  /**
   * At fixed u only the orbital dipole depends on g, so it alone sets the scale. The other bands'
   * ratios to the first then follow from the total signal.
   */
  void drawAbsoluteGains(ChainState state, RandomStream random) {
    if (posterior.model().calibrator() == Calibrator.PAPER) {
      PaperGainStep.draw(team, parameters, state, random);
      return;
    }
    Function<double[], Quadratic> energy = posterior.givenRelativeGains(state);
    GaussianBlock.of("g0", Parameters.SCALE)
        .draw(state.theta(), energy, random)
        .ifPresent(state::setTheta);
    GaussianBlock.of("the bands' g0", parameters.ratios())
        .draw(state.theta(), energy, random)
        .ifPresent(state::setTheta);
  }

  void drawAmplitudes(ChainState state, RandomStream random) {
    if (posterior.model().quadrupoleFromPrior()) {
      double[] theta = state.theta().clone();
      for (int mode : parameters.quadrupoleModes()) {
        theta[mode] = Math.sqrt(Quadrupole.PRIOR_VARIANCE_K2) * random.nextGaussian();
      }
      state.setTheta(theta);
    }
    if (parameters.amplitudes().length > 0) {
      GaussianBlock.of("the templates' amplitudes", parameters.amplitudes())
          .draw(state.theta(), posterior.givenRelativeGains(state), random)
          .ifPresent(state::setTheta);
    }
  }

  /** Wall time spent in each step so far. */
  Map<String, Double> seconds() {
    return new LinkedHashMap<>(seconds);
  }

  private void lap(String step) {
    long now = System.nanoTime();
    seconds.merge(step, (now - lapStartNanos) * 1e-9, Double::sum);
    lapStartNanos = now;
  }
}
