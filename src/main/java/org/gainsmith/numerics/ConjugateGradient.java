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
    return iterate(equations, x, residual, absolute, relative, maxIterations, false);
  }

  /**
   * The same, and then takes one more step for nothing: its direction is already known, and its
   * length is taken to be that of the last. The lengths change little where P is close to M, so
   * this gains most of an iteration. The residual is not brought up to date.
   */
  public static OptionalInt solveAndExtrapolate(
      Equations equations, double[] x, double[] residual, double absolute, int maxIterations) {
    return iterate(equations, x, residual, absolute, 0, maxIterations, true);
  }

  private static OptionalInt iterate(
      Equations equations,
      double[] x,
      double[] residual,
      double absolute,
      double relative,
      int maxIterations,
      boolean extrapolates) {
    double step = 0;
    double[] work = new double[x.length];
    equations.precondition(residual, work);
    double[] direction = work.clone();
    double error = equations.dot(residual, work);
    double goal = Math.max(absolute * absolute, relative * relative * error);
    for (int iteration = 0; iteration <= maxIterations && Double.isFinite(error); iteration++) {
      if (Math.abs(error) <= goal) {
        if (extrapolates) {
          Vectors.addScaled(x, step, direction);
        }
        return OptionalInt.of(iteration);
      }
      equations.multiply(direction, work);
      step = error / equations.dot(direction, work);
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
