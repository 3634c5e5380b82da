package org.gainsmith.sampler.step;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.gainsmith.io.BadInputException;
import org.gainsmith.numerics.Cholesky;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.model.Quadratic;

/**
 * Directions in θ that are drawn together, from the Gaussian that the energy's gradient and Hessian
 * give: ε = −H⁻¹∇E + H^(−½)η. Where the energy is quadratic along them that is the exact
 * conditional, and the Metropolis–Hastings ratio is 1; elsewhere the ratio corrects it.
 *
 * @param what names the block in a message
 */
public record GaussianBlock(String what, List<Direction> directions) {
  private static final int NONE = -1;

  /** One entry of θ rises, and another may fall by as much, which keeps their sum. */
  record Direction(int rises, int falls) {
    Direction(int rises) {
      this(rises, NONE);
    }

    double slope(double[] gradient) {
      return gradient[rises] - (falls == NONE ? 0 : gradient[falls]);
    }
  }

  /** A Gaussian in the amounts ε along the directions. */
  record Gaussian(double[] mean, Cholesky precision) {
    double logDensity(double[] amounts) {
      double[] offset = Vectors.plusScaled(amounts, -1, mean);
      return (precision.logDeterminant() - precision.quadraticForm(offset)) / 2;
    }

    double sigma(int direction) {
      double[] unit = new double[mean.length];
      unit[direction] = 1;
      return Math.sqrt(precision.solve(unit)[direction]);
    }
  }

  /** A proposed θ, reached by these amounts ε, which had this density. */
  record Proposal(double[] theta, double[] amounts, double energyBefore, double logDensity) {}

  public static GaussianBlock of(String what, int... indices) {
    return new GaussianBlock(what, Arrays.stream(indices).mapToObj(Direction::new).toList());
  }

  /** The proposal at a point; empty if some combination of the directions is unconstrained. */
  Optional<Gaussian> gaussian(Quadratic at) {
    int size = directions.size();
    double[] rightHandSide = new double[size];
    double[][] precision = new double[size][size];
    for (int i = 0; i < size; i++) {
      Direction direction = directions.get(i);
      rightHandSide[i] = -direction.slope(at.gradient());
      double[] row = Arrays.stream(at.hessian()).mapToDouble(direction::slope).toArray();
      Arrays.setAll(precision[i], j -> directions.get(j).slope(row));
    }
    return Cholesky.of(precision).map(factor -> new Gaussian(factor.solve(rightHandSide), factor));
  }

  Gaussian requireGaussian(Quadratic at) {
    return gaussian(at)
        .orElseThrow(
            () ->
                new BadInputException(
                    "the data do not determine "
                        + what
                        + "; check that no map is empty, constant or a copy of another, and that the"
                        + " mask leaves enough sky"));
  }

  double[] moved(double[] theta, double[] amounts) {
    double[] moved = theta.clone();
    for (int i = 0; i < amounts.length; i++) {
      Direction direction = directions.get(i);
      moved[direction.rises()] += amounts[i];
      if (direction.falls() != NONE) {
        moved[direction.falls()] -= amounts[i];
      }
    }
    return moved;
  }

  /** Returns the next θ, which is the given one if the proposal is refused. */
  public double[] draw(double[] theta, Function<double[], Quadratic> energy, RandomStream random) {
    Proposal proposal = propose(theta, energy.apply(theta), random);
    return accepts(proposal, energy.apply(proposal.theta()), random) ? proposal.theta() : theta;
  }

  /** Proposes from θ, where the energy is {@code here}. */
  Proposal propose(double[] theta, Quadratic here, RandomStream random) {
    Gaussian forward = requireGaussian(here);
    double[] amounts = forward.precision().solveUpper(random.gaussians(directions.size()));
    Vectors.addScaled(amounts, 1, forward.mean());
    return new Proposal(moved(theta, amounts), amounts, here.energy(), forward.logDensity(amounts));
  }

  /** The Metropolis–Hastings test, given the energy at the proposed θ. */
  boolean accepts(Proposal proposal, Quadratic there, RandomStream random) {
    double logBack =
        gaussian(there)
            .map(back -> back.logDensity(Vectors.scaled(-1, proposal.amounts())))
            .orElse(Double.NEGATIVE_INFINITY);
    double logRatio = proposal.energyBefore() - there.energy() + logBack - proposal.logDensity();
    return Math.log(random.nextDouble()) < logRatio;
  }
}
