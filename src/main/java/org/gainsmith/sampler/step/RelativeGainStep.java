package org.gainsmith.sampler.step;

import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.Parameters;

/**
 * Draws each detector's Δ given the drifts, under Σ Δ = 0 in each band. The Lagrange system A_iΔ_i
 * + λ/2 = b_i + √A_i·η_i, with A_i = sᵀN⁻¹s and b_i = sᵀN⁻¹r, is diagonal but for its border, so
 * eliminating λ solves it.
 */
public final class RelativeGainStep {
  private RelativeGainStep() {}

  /** Moves the state, and brings {@code data}, by detector number, up to date with it. */
  public static void draw(
      DetectorPool team,
      Parameters parameters,
      ChainState state,
      DriftData[] data,
      RandomStream random) {
    double[][] sums =
        team.sum(
            2,
            detector -> {
              DriftData its = data[detector.number()];
              double pull = Vectors.sum(its.pull(state.drift(detector).values()));
              return new double[] {Vectors.sum(its.weights()), pull};
            });
    double[] theta = state.theta().clone();
    double[] changes = new double[sums.length];
    for (int band = 0; band < team.roster().bands().size(); band++) {
      double excess = 0;
      double variance = 0;
      for (int i : parameters.living(band)) {
        changes[i] = (sums[i][1] + Math.sqrt(sums[i][0]) * random.gaussianAt(i)) / sums[i][0];
        excess += theta[parameters.relative(i)] + changes[i];
        variance += 1 / sums[i][0];
      }
      for (int i : parameters.living(band)) {
        changes[i] -= excess / variance / sums[i][0];
        theta[parameters.relative(i)] += changes[i];
      }
    }
    state.setTheta(theta);
    for (DetectorShare detector : team.own()) {
      DriftData its = data[detector.number()];
      Vectors.addScaled(its.projections(), -changes[detector.number()], its.weights());
    }
  }
}
