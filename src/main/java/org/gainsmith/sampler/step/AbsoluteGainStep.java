package org.gainsmith.sampler.step;

import java.util.function.Function;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.GlobalPosterior;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.model.Quadratic;

/**
 * Draws the absolute gain (BeyondPlanck VII, Sect. 3.3): g0 = b/A + η/√A, with A = s_orbᵀN⁻¹s_orb
 * and b = s_orbᵀN⁻¹r summed over detectors and PIDs, r the data less all but the orbital dipole,
 * and η ~ N(0, 1). Here s_orb carries each PID's factor 1 + Δ + δ.
 *
 * <p>The other templates' coefficients g0·a are held fixed, so only the orbital dipole depends on
 * g0 and the step is an exact conditional. With several bands it draws the first one's g0, and then
 * the others' ratios to that, which the total signal sets. {@link GlobalPosterior} sums A and b
 * over the ranks, as the energy's Hessian and gradient, and {@link GaussianBlock} makes the draw.
 */
public record AbsoluteGainStep(GlobalPosterior posterior) {
  public void draw(ChainState state, RandomStream random) {
    Function<double[], Quadratic> energy = posterior.givenRelativeGains(state);
    GaussianBlock scale = GaussianBlock.of("g0", Parameters.SCALE);
    GaussianBlock ratios = GaussianBlock.of("the bands' g0", posterior.parameters().ratios());
    state.setTheta(scale.draw(state.theta(), energy, random));
    state.setTheta(ratios.draw(state.theta(), energy, random));
  }
}
