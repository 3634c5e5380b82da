package org.gainsmith.sampler.step;

import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.model.ByDetector;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.Parameters;

/**
 * Draws each detector's Δ given the drifts (BeyondPlanck VII, Sect. 3.4): sums over the ranks, and
 * asks each band's {@link RelativeGainConditional}.
 */
public record RelativeGainStep(DetectorPool pool, Parameters parameters) {
  /**
   * Returns what the data say about the drifts under the new Δ, which saves the next step a pass.
   */
  public ByDetector<DriftData> draw(ChainState state, RandomStream random) {
    double[] before = state.theta();
    ByDetector<DriftData> data =
        pool.map(
            detector -> detector.likelihood().ofDrift(parameters.local(before, detector.number())));
    List<ConstantGainSums> sums =
        pool.sum(
            ConstantGainSums.PACKING,
            detector -> ConstantGainSums.of(data.get(detector), state.drift(detector)));
    double[] theta = before.clone();
    double[] changes = new double[sums.size()];
    for (int band = 0; band < pool.roster().bands().size(); band++) {
      int[] detectors = parameters.activeDetectors(band);
      double[] drawn =
          new RelativeGainConditional(IntStream.of(detectors).mapToObj(sums::get).toList())
              .drawChanges(
                  IntStream.of(detectors)
                      .mapToDouble(i -> before[parameters.relative(i)])
                      .toArray(),
                  IntStream.of(detectors).mapToDouble(random::gaussianAt).toArray());
      for (int k = 0; k < detectors.length; k++) {
        changes[detectors[k]] = drawn[k];
        theta[parameters.relative(detectors[k])] += drawn[k];
      }
    }
    state.setTheta(theta);
    return ByDetector.of(
        pool, detector -> data.get(detector).lessConstant(changes[detector.number()]));
  }
}
