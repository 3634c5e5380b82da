package org.gainsmith.sampler.linearmap;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ObjDoubleConsumer;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.drift.DriftPrior;
import org.gainsmith.sampler.gibbs.Setup;
import org.gainsmith.sampler.gibbs.WarmUp;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.step.DriftStep;
import org.gainsmith.sampler.step.RidgeMove;

/**
 * The peak of the linearised posterior in the gains and the maps together.
 *
 * @param gains its start is the peak
 * @param corrections by band
 */
record JointPeak(CoupledBands bands, Setup gains, List<MapCorrection> corrections) {
  /** With the slow modes in the ridge, each turn shrinks the error about fivefold. */
  private static final int MAX_TURNS = 30;

  /** The turns end when the maps' χ² changes by less than this. */
  private static final double CHI_SQUARE_TOLERANCE = 0.01;

  /**
   * Collective.
   *
   * @param model one that has a ridge move
   */
  static JointPeak find(
      DetectorPool plain,
      List<LinearMap> maps,
      GainModel model,
      ObjDoubleConsumer<String> progress) {
    CoupledBands fixed = CoupledBands.withoutDirections(plain, maps);
    Setup rough = WarmUp.peak(fixed.pool(), model.toBuilder().findJumps(false).build());
    CoupledBands bands = fixed.withSlowModes(rough, progress);
    // The warm-up moves the maps along the slow modes before it judges the jumps and the priors.
    return from(bands, WarmUp.peak(bands.pool(), model));
  }

  /**
   * The peak under a looser prior, at which a fine map should be binned. That map takes up a part
   * of whatever the gains leave in the data. Under their own prior S they leave all their fast
   * changes, so the next fit would find too few of those, and learn a still smoother prior. Under
   * 2S + 1/A, with A a PID's weight, the data that remain have to first order the power S + 1/A
   * that the likelihood expects. This uses up the present peak.
   */
  JointPeak loosened() {
    GlobalPosterior posterior = gains.posterior();
    DriftStep drifts = new DriftStep(posterior.model(), posterior.parameters());
    ChainState state = gains.start();
    posterior.pool().forEach(detector -> state.setPrior(detector, looser(detector, drifts, state)));
    Optional<RidgeMove> ridge = Optional.of(RidgeMove.at(posterior, drifts, state));
    Setup setup = new Setup(posterior, state, gains.jumpSteps(), ridge);
    fitGains(setup, state);
    return from(bands, setup);
  }

  private static DriftPrior looser(DetectorShare detector, DriftStep drifts, ChainState state) {
    double[] weights = detector.grid().slice().join(drifts.data(detector, state.theta()).weights());
    double weight = Arrays.stream(weights).filter(w -> w > 0).average().orElseThrow();
    DriftPrior prior = state.prior(detector);
    return new DriftPrior(
        detector.grid(), prior.bins().orElseThrow(), prior.spectrum().doubledOver(1 / weight));
  }

  /** Fits the maps and the gains in turn. */
  private static JointPeak from(CoupledBands bands, Setup setup) {
    List<MapCorrection> corrections = List.of();
    double previous = Double.NaN;
    for (int turn = 0; turn < MAX_TURNS; turn++) {
      corrections = bands.meanMaps(setup.posterior().parameters(), setup.start());
      double now =
          Vectors.sum(corrections.stream().mapToDouble(MapCorrection::weightedSquare).toArray());
      if (Math.abs(now - previous) < CHI_SQUARE_TOLERANCE * Math.sqrt(1 + now)) {
        break;
      }
      previous = now;
      bands.setCorrections(corrections);
      fitGains(setup, setup.start());
    }
    return new JointPeak(bands, setup, corrections);
  }

  /** Moves a state to the peak of the setup's posterior, at the state's priors and jumps. */
  static void fitGains(Setup setup, ChainState state) {
    GlobalPosterior posterior = setup.posterior();
    DriftStep drifts = new DriftStep(posterior.model(), posterior.parameters());
    posterior.pool().forEach(detector -> drifts.settle(detector, state));
    setup.ridge().orElseThrow().climb(state);
  }
}
