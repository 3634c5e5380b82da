package org.gainsmith.sampler.step;

import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.model.GramLikelihood;
import org.gainsmith.sampler.model.LocalParameters;
import org.gainsmith.sampler.model.Packing;

/**
 * The algebra of the paper's literal draw of g0 (BeyondPlanck VII, Sect. 3.3). With r = d − g·s +
 * g0·s_orb, the new g0 is s_orbᵀN⁻¹r/A + η/√A.
 *
 * @param precision A = s_orbᵀN⁻¹s_orb
 * @param withSignal s_orbᵀN⁻¹ times the total signal g0·s
 * @param withResidual s_orbᵀN⁻¹ times the residual d − g·s
 */
record OrbitalSums(double precision, double withSignal, double withResidual) {
  static final OrbitalSums ZERO = new OrbitalSums(0, 0, 0);

  static final Packing<OrbitalSums> PACKING =
      new Packing<>(
          3,
          sums -> new double[] {sums.precision, sums.withSignal, sums.withResidual},
          values -> new OrbitalSums(values[0], values[1], values[2]));

  /** The sums over the PIDs of one likelihood, in which the orbital dipole has this column. */
  static OrbitalSums of(
      GramLikelihood likelihood, int orbital, LocalParameters local, Drift drift) {
    double[] overlaps = likelihood.overlapsWithSignal(orbital, local);
    double withSignal = Vectors.sum(overlaps);
    double withModel = local.meanGainOverG0() * withSignal + Vectors.dot(overlaps, drift.values());
    return new OrbitalSums(
        likelihood.total(orbital, orbital),
        withSignal,
        likelihood.totalWithData(orbital) - withModel);
  }

  OrbitalSums plus(OrbitalSums other) {
    return new OrbitalSums(
        precision + other.precision,
        withSignal + other.withSignal,
        withResidual + other.withResidual);
  }

  /** The next g0, for the standard normal deviate η. */
  double drawG0(double g0, double standardNormal) {
    return g0 + (withResidual + Math.sqrt(precision) * standardNormal) / precision;
  }

  /** The factor 1 − s_orbᵀN⁻¹s/A by which each draw multiplies g0's error. */
  double errorGrowth(double g0) {
    return 1 - withSignal / g0 / precision;
  }
}
