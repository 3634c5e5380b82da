package org.gainsmith.sampler.model;

import org.gainsmith.numerics.Vectors;

/**
 * The parameters that one detector's data depend on, beside its drift δ: d = (1 + Δ + δ) Σ w_k T_k.
 *
 * @param coefficients w = g0·a, for each of its band's templates T
 * @param relativeGain Δ = Δg/g0
 */
public record LocalParameters(double[] coefficients, double relativeGain) {
  public double meanGainOverG0() {
    return 1 + relativeGain;
  }

  public LocalParameters withRelativeGain(double other) {
    return new LocalParameters(coefficients, other);
  }

  /** The length of a gradient by these parameters, which lists w and then Δ. */
  public int size() {
    return coefficients.length + 1;
  }

  /** The place of Δ in such a gradient. */
  public int relativeGainIndex() {
    return coefficients.length;
  }

  /** The change since {@code origin}, in the order of a gradient. */
  public double[] minus(LocalParameters origin) {
    return Vectors.concatenate(
        Vectors.plusScaled(coefficients, -1, origin.coefficients),
        new double[] {relativeGain - origin.relativeGain});
  }
}
