package org.gainsmith.sampler.map;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.function.UnaryOperator;
import org.gainsmith.numerics.Cholesky;
import org.gainsmith.numerics.Vectors;

/**
 * Solves a {@link MarginalMap} for several right-hand sides at once by block conjugate gradients,
 * in which each solution gains from the search directions of all. Its results only place the
 * chains' start and shape a move, so a solve that is cut short costs mixing and not correctness.
 */
public final class MapSolver {
  private static final double TOLERANCE = 2e-4;
  private static final int MAX_ITERATIONS = 200;

  /** A map with less than this share of its length outside the others adds nothing to them. */
  private static final double MIN_NOVELTY = 1e-6;

  private final MarginalMap system;
  private final UnaryOperator<double[]> precondition;

  public MapSolver(MarginalMap system) {
    this.system = system;
    precondition = system.preconditioner();
  }

  /**
   * The map's response to each right-hand side.
   *
   * @param progress is told the share that is done after each pass over the scans
   */
  public List<double[]> solve(List<double[]> rightHandSides, DoubleConsumer progress) {
    List<double[]> residuals = rightHandSides.stream().map(double[]::clone).toList();
    List<double[]> solutions =
        rightHandSides.stream().map(rightHandSide -> new double[rightHandSide.length]).toList();
    List<double[]> steps = residuals.stream().map(precondition).toList();
    double[] first = errors(residuals, steps);
    for (int iteration = 1; iteration <= MAX_ITERATIONS; iteration++) {
      double[][] directions = orthonormal(steps).toArray(double[][]::new);
      double[][] products = system.times(directions);
      Optional<Cholesky> curvature =
          Cholesky.of(
              Arrays.stream(products).map(p -> dots(directions, p)).toArray(double[][]::new));
      if (curvature.isEmpty()) {
        break;
      }
      for (int k = 0; k < residuals.size(); k++) {
        double[] amounts = curvature.get().solve(dots(directions, residuals.get(k)));
        add(solutions.get(k), 1, amounts, directions);
        add(residuals.get(k), -1, amounts, products);
      }
      steps = residuals.stream().map(precondition).toList();
      double worst = worstShare(errors(residuals, steps), first);
      if (worst < TOLERANCE) {
        break;
      }
      for (double[] step : steps) {
        add(step, -1, curvature.get().solve(dots(products, step)), directions);
      }
      progress.accept(
          Math.max((double) iteration / MAX_ITERATIONS, Math.log(worst) / Math.log(TOLERANCE)));
    }
    return solutions;
  }

  /** Maps that span the same space as these, orthonormal under the white-noise precision. */
  public List<double[]> orthonormal(List<double[]> maps) {
    List<double[]> basis = new ArrayList<>();
    List<double[]> duals = new ArrayList<>();
    for (double[] map : maps) {
      double[] rest = map.clone();
      double before = Vectors.dot(rest, system.whiteTimes(rest));
      for (int k = 0; k < basis.size(); k++) {
        Vectors.addScaled(rest, -Vectors.dot(duals.get(k), rest), basis.get(k));
      }
      double[] dual = system.whiteTimes(rest);
      double after = Vectors.dot(rest, dual);
      if (after > MIN_NOVELTY * MIN_NOVELTY * before) {
        basis.add(Vectors.scaled(1 / Math.sqrt(after), rest));
        duals.add(Vectors.scaled(1 / Math.sqrt(after), dual));
      }
    }
    return basis;
  }

  private static double[] errors(List<double[]> residuals, List<double[]> steps) {
    double[] errors = new double[steps.size()];
    Arrays.setAll(errors, k -> Math.sqrt(Math.abs(Vectors.dot(residuals.get(k), steps.get(k)))));
    return errors;
  }

  private static double worstShare(double[] errors, double[] first) {
    double worst = 0;
    for (int k = 0; k < errors.length; k++) {
      worst = first[k] > 0 ? Math.max(worst, errors[k] / first[k]) : worst;
    }
    return worst;
  }

  private static double[] dots(double[][] maps, double[] other) {
    return Arrays.stream(maps).mapToDouble(map -> Vectors.dot(map, other)).toArray();
  }

  private static void add(double[] sum, double sign, double[] amounts, double[][] maps) {
    for (int k = 0; k < amounts.length; k++) {
      Vectors.addScaled(sum, sign * amounts[k], maps[k]);
    }
  }
}
