package org.gainsmith.sampler.step;

import java.util.List;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.model.Roster;
import org.gainsmith.signal.TemplateLayout;

/**
 * The paper's literal draw of g0 (BeyondPlanck VII, Sect. 3.3), with the sky held fixed. {@link
 * OrbitalSums} has the equation.
 *
 * <p>It is no conditional. Each sweep multiplies g0's error by 1 − s_orbᵀN⁻¹s/A, which is below −1
 * or above 1 for many spans that are not whole years.
 */
public record PaperGainStep(DetectorPool pool, Parameters parameters) {

  public void draw(ChainState state, RandomStream random) {
    List<OrbitalSums> sums =
        pool.sum(
            OrbitalSums.PACKING,
            detector ->
                OrbitalSums.of(
                    detector.grams(),
                    TemplateLayout.ORBITAL,
                    parameters.local(state.theta(), detector.number()),
                    state.drift(detector)));
    Roster roster = pool.roster();
    double[] g0 = new double[roster.bands().size()];
    for (int band = 0; band < g0.length; band++) {
      OrbitalSums total =
          roster.detectorsOf(band).mapToObj(sums::get).reduce(OrbitalSums.ZERO, OrbitalSums::plus);
      double old = parameters.g0(state.theta(), band);
      g0[band] = total.drawG0(old, random.gaussianAt(band));
      new PaperDivergence(roster.bands().get(band).name(), parameters.firstG0(band))
          .check(total, old, g0[band]);
    }
    setG0(state, g0);
  }

  /** Δg and δg keep their values, so their forms relative to g0 must change. */
  private void setG0(ChainState state, double[] g0) {
    double[] theta = parameters.withG0(state.theta(), g0);
    double[] factors = new double[pool.roster().size()];
    for (int i = 0; i < factors.length; i++) {
      int band = pool.roster().bandOf(i);
      factors[i] = parameters.g0(state.theta(), band) / g0[band];
      theta[parameters.relative(i)] *= factors[i];
    }
    state.setTheta(theta);
    pool.forEach(
        detector ->
            state.setDrift(detector, state.drift(detector).scaled(factors[detector.number()])));
  }
}
