package org.gainsmith.sampler.map;

/**
 * The gains of one band, as the map's steps need them: d = γ(Σ w_k·T_k + P·U) + n.
 *
 * @param coefficients w, for the scans' templates
 * @param factors γ = 1 + Δ + δ, by detector number and position in this rank's slice
 */
public record Gains(double[] coefficients, double[][] factors) {
  double factor(HeldScan held) {
    return factors[held.detector()][held.position()];
  }
}
