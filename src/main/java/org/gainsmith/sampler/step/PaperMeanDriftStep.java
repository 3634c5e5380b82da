package org.gainsmith.sampler.step;

import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.model.ByDetector;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;

/**
 * Makes the next draw of the drifts the paper's (BeyondPlanck VII, Sect. 3.5): free in its mean,
 * which is then dropped. It goes with the {@link PaperGainStep}. A drift that is conditioned on its
 * zero sum would push g0's error into the PIDs of least weight, which hide it from the orbital
 * dipole, and g0 would run away over most spans.
 */
public record PaperMeanDriftStep(DetectorPool pool) {
  /** Draws each detector's constant gain error given its drift, and returns the data without it. */
  public ByDetector<DriftData> draw(
      ChainState state, ByDetector<DriftData> data, RandomStream random) {
    return pool.map(
        detector -> {
          ConstantGainSums sums = ConstantGainSums.of(data.get(detector), state.drift(detector));
          ConstantGainSums whole =
              ConstantGainSums.PACKING.sum(detector.grid().slice().group(), sums);
          return data.get(detector)
              .lessConstant(whole.draw(random.child(detector.number()).nextGaussian()));
        });
  }
}
