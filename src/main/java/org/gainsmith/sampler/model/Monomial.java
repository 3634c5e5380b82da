package org.gainsmith.sampler.model;

import java.util.Arrays;

/** A constant times a product of different global parameters, given by their indices in θ. */
public record Monomial(double constant, int... factors) {
  Monomial times(int factor) {
    int[] longer = Arrays.copyOf(factors, factors.length + 1);
    longer[factors.length] = factor;
    return new Monomial(constant, longer);
  }

  Monomial scaled(double scale) {
    return new Monomial(constant * scale, factors);
  }

  double value(double[] theta) {
    return derivative(theta, -1);
  }

  /** The derivative by its factor number {@code which}. */
  double derivative(double[] theta, int which) {
    double product = constant;
    for (int i = 0; i < factors.length; i++) {
      product *= i == which ? 1 : theta[factors[i]];
    }
    return product;
  }
}
