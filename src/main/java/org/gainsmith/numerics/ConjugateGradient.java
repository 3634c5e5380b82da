package org.gainsmith.numerics;

import java.util.OptionalInt;

/** Preconditioned conjugate gradients for Mx = b. Vectors may be one rank's slices. */
public final class ConjugateGradient {
  /** The operations of a symmetric positive definite system. */
  public interface Equations {
    /** Sets {@code product} to Mx. */
    void multiply(double[] x, double[] product);

    /**
     * Sets {@code result} to P⁻¹r. Under a constraint it may also remove from r the part that the
     * constraint's multiplier absorbs.
     */
    void precondition(double[] residual, double[] result);

    /** The dot product of the whole vectors. */
    double dot(double[] x, double[] y);
  }

  private ConjugateGradient() {}

  /**
   * Improves x until rᵀP⁻¹r ≤ max(absolute², relative²·r₀ᵀP⁻¹r₀). If M is a posterior's precision,
   * rᵀP⁻¹r estimates the squared error in units of σ², summed over all modes.
   *
   * @param residual r = b − Mx on entry; overwritten
   * @return the iterations taken, or empty if they did not suffice
   */
  public static OptionalInt solve(
      Equations equations,
      double[] x,
      double[] residual,
      double absolute,
      double relative,
      int maxIterations) {
    double[] work = new double[x.length];
    equations.precondition(residual, work);
    double[] direction = work.clone();
    double error = equations.dot(residual, work);
    double goal = Math.max(absolute * absolute, relative * relative * error);
    for (int iteration = 0; iteration <= maxIterations && Double.isFinite(error); iteration++) {
      if (Math.abs(error) <= goal) {
        return OptionalInt.of(iteration);
      }
      equations.multiply(direction, work);
      double step = error / equations.dot(direction, work);
      Vectors.addScaled(x, step, direction);
      Vectors.addScaled(residual, -step, work);
      equations.precondition(residual, work);
      double previous = error;
      error = equations.dot(residual, work);
      double keep = error / previous;
      for (int i = 0; i < direction.length; i++) {
        direction[i] = work[i] + keep * direction[i];
      }
    }
    return OptionalInt.empty();
  }
}
