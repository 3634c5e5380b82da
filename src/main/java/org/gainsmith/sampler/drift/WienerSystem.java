package org.gainsmith.sampler.drift;

import java.util.Arrays;
import java.util.Locale;
import java.util.OptionalInt;
import org.gainsmith.io.RunFailedException;
import org.gainsmith.numerics.ConjugateGradient;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;

/**
 * The Wiener-filter conditional of a drift (BeyondPlanck VII, Sect. 3.5.1): (G⁻¹ + A)δ = b + A^½η₁
 * + G^(−½)η₂, solved by conjugate gradients. With jumps, G⁻¹ acts on δ − S·steps and the steps are
 * unknowns too. The drift's {@link GainEvents} keep their sizes.
 *
 * <p>The zero sum cᵀδ = 0 is imposed by conditioning, since subtracting the mean would draw from
 * another distribution. The preconditioner is projected onto that plane, so one solve does it.
 */
public final class WienerSystem implements DriftSystem {
  /** The error allowed in a solve, in units of σ and summed in quadrature over all modes. */
  private static final double TOLERANCE_SIGMAS = 1e-3;

  /**
   * On a long grid iterations are most of a run's cost, so a draw stops at this error and
   * extrapolates. The error gathers in a few modes: at twice this it shows in their widths.
   */
  private static final double ROUGH_TOLERANCE_SIGMAS = 0.05;

  private static final int LONG_GRID = 10_000;

  private static final double RESPONSE_TOLERANCE = 1e-4;
  private static final int MAX_ITERATIONS = 3000;

  private final DriftGrid grid;
  private final DriftData data;
  private final DriftPrior prior;
  private final int[] jumps;
  private final int size;
  private final SpectrumPreconditioner preconditioner;
  private final double[] normal;
  private final double normalSum;
  private int iterations;

  public WienerSystem(DriftGrid grid, DriftData data, DriftPrior prior, int[] jumps) {
    this.grid = grid;
    this.data = data;
    this.prior = prior;
    this.jumps = jumps;
    size = grid.slice().size();
    preconditioner = new SpectrumPreconditioner(grid, data.weights(), prior, jumps);
    normal = new double[size + jumps.length];
    preconditioner.apply(withSteps(grid.indicator()), normal, size);
    normalSum = grid.acceptedSum(normal);
  }

  @Override
  public Drift draw(Drift current, RandomStream random) {
    return draw(current, random, grid.length() < LONG_GRID ? this::closely : this::roughly);
  }

  /** A draw to the close tolerance, on a grid of any length. */
  Drift drawClosely(Drift current, RandomStream random) {
    return draw(current, random, this::closely);
  }

  private Drift draw(Drift current, RandomStream random, Solver solver) {
    double[] rhs = withSteps(prior.fluctuation(random.child(0)));
    spreadToSteps(rhs);
    RandomStream noise = random.child(1);
    int from = grid.slice().from();
    for (int j = 0; j < size; j++) {
      rhs[j] += data.projections()[j] + Math.sqrt(data.weights()[j]) * noise.gaussianAt(from + j);
    }
    return improve(current, rhs, solver);
  }

  @Override
  public Drift mean(Drift current) {
    return improve(current, withSteps(data.projections()), this::closely);
  }

  @Override
  public Drift response(double[] rightHandSide) {
    return solve(new double[size + jumps.length], withSteps(rightHandSide), this::relatively);
  }

  @Override
  public int iterations() {
    return iterations;
  }

  private Drift improve(Drift current, double[] rhs, Solver solver) {
    double[] x = Vectors.concatenate(current.values(), current.steps());
    double[] product = new double[x.length];
    GainEvents events = current.events();
    if (events.isEmpty()) {
      new Equations().multiply(x, product);
    } else {
      // The data see the events, and the prior does not.
      double[] ofEvents = new double[size];
      events.addTo(grid, ofEvents, 1);
      new Equations().multiply(Vectors.plusScaled(x, -1, ofEvents), product);
      for (int j = 0; j < size; j++) {
        product[j] += data.weights()[j] * ofEvents[j];
      }
    }
    Vectors.addScaled(rhs, -1, product);
    return solve(x, rhs, solver).withEvents(events);
  }

  /** Improves x, given its residual, to some tolerance; returns the iterations that it took. */
  private interface Solver {
    OptionalInt improve(double[] x, double[] residual);
  }

  private OptionalInt closely(double[] x, double[] residual) {
    return ConjugateGradient.solve(
        new Equations(), x, residual, TOLERANCE_SIGMAS, 0, MAX_ITERATIONS);
  }

  private OptionalInt roughly(double[] x, double[] residual) {
    return ConjugateGradient.solveAndExtrapolate(
        new Equations(), x, residual, ROUGH_TOLERANCE_SIGMAS, MAX_ITERATIONS);
  }

  private OptionalInt relatively(double[] x, double[] residual) {
    return ConjugateGradient.solve(
        new Equations(), x, residual, 0, RESPONSE_TOLERANCE, MAX_ITERATIONS);
  }

  private Drift solve(double[] x, double[] residual, Solver solver) {
    iterations = solver.improve(x, residual).orElseThrow(this::notConverged);
    double[] values = Arrays.copyOf(x, size);
    // Only rounding is removed here, so that it cannot add up over a long chain.
    grid.centre(values);
    return new Drift(values, jumps, Arrays.copyOfRange(x, size, x.length));
  }

  private RunFailedException notConverged() {
    return new RunFailedException(
        String.format(
            Locale.ROOT,
            "the drift's solver did not converge in %d iterations under the prior sigma0 = %.3g,"
                + " alpha = %.3g",
            MAX_ITERATIONS,
            prior.sigma(),
            prior.alpha()));
  }

  private double[] withSteps(double[] share) {
    return Arrays.copyOf(share, size + jumps.length);
  }

  /** The chain rule: a gradient by the smooth part δ − S·steps gives the steps −Sᵀ times itself. */
  private void spreadToSteps(double[] rightHandSide) {
    if (jumps.length > 0) {
      double[] sums = grid.sumsAfter(rightHandSide, jumps);
      grid.slice().group().sum(sums);
      for (int i = 0; i < sums.length; i++) {
        rightHandSide[size + i] = -sums[i];
      }
    }
  }

  /** Vectors hold this rank's share of δ and then the steps, which every rank holds. */
  private final class Equations implements ConjugateGradient.Equations {
    @Override
    public void multiply(double[] x, double[] product) {
      System.arraycopy(x, 0, product, 0, size);
      grid.addSteps(product, jumps, Arrays.copyOfRange(x, size, x.length), -1);
      prior.applyPrecision(product);
      spreadToSteps(product);
      double[] weights = data.weights();
      for (int j = 0; j < weights.length; j++) {
        product[j] += weights[j] * x[j];
      }
    }

    @Override
    public void precondition(double[] residual, double[] result) {
      preconditioner.apply(residual, result, size);
      double multiplier = grid.acceptedSum(result) / normalSum;
      Vectors.addScaled(result, -multiplier, normal);
      Vectors.addScaled(residual, -multiplier, grid.indicator());
    }

    @Override
    public double dot(double[] x, double[] y) {
      return grid.slice().group().sum(Vectors.dot(x, y, 0, grid.slice().leads() ? x.length : size));
    }
  }
}
