package org.gainsmith.sampler.linearmap;

import java.util.List;
import java.util.function.ObjDoubleConsumer;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.gibbs.Setup;
import org.gainsmith.sampler.gibbs.WarmUp;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.step.DriftStep;

/**
 * The peak of the linearised posterior in the gains and the maps together.
 *
 * @param gains its start is the peak
 * @param corrections by band
 */
record JointPeak(Setup gains, List<MapCorrection> corrections) {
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
    Setup setup = WarmUp.peak(bands.pool(), model);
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
    return new JointPeak(setup, corrections);
  }

  /** Moves a state to the peak of the setup's posterior, at the state's priors and jumps. */
  static void fitGains(Setup setup, ChainState state) {
    GlobalPosterior posterior = setup.posterior();
    DriftStep drifts = new DriftStep(posterior.model(), posterior.parameters());
    posterior.pool().forEach(detector -> drifts.settle(detector, state));
    setup.ridge().orElseThrow().climb(state);
  }
}
