package org.gainsmith.sampler.step;

import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sky.Quadrupole;

/**
 * Draws the templates' amplitudes given the gains: u = Q⁻¹t + Q^(−½)η, with Q = Σ g²TᵀN⁻¹T and t =
 * Σ g·TᵀN⁻¹r. It stands in for the sky's part of the Gibbs chain in BeyondPlanck VII, Sect. 3, and
 * so marginalises the gains over the Solar dipole (Sect. 2.3) and the EE quadrupole (Sect. 2.4).
 */
public record AmplitudeStep(GlobalPosterior posterior) {
  public void draw(ChainState state, RandomStream random) {
    Parameters parameters = posterior.parameters();
    if (posterior.model().quadrupoleFromPrior()) {
      double[] theta = state.theta().clone();
      for (int mode : parameters.quadrupoleModes()) {
        theta[mode] = Math.sqrt(Quadrupole.PRIOR_VARIANCE_K2) * random.nextGaussian();
      }
      state.setTheta(theta);
    }
    if (parameters.amplitudes().length > 0) {
      GaussianBlock block = GaussianBlock.of("the templates' amplitudes", parameters.amplitudes());
      state.setTheta(block.draw(state.theta(), posterior.givenRelativeGains(state), random));
    }
  }
}
