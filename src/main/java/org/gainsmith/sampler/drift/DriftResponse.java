package org.gainsmith.sampler.drift;

import java.util.Arrays;
import java.util.List;
import org.gainsmith.numerics.Vectors;

/**
 * The frozen directions R along which the ridge move carries one detector's drift, one for each of
 * the parameters that its likelihood depends on. The smooth parts and the steps are kept apart, so
 * that the directions follow a jump when it moves.
 */
public final class DriftResponse {
  private final DriftGrid grid;
  private final double[][] smooth;
  private final double[][] steps;
  private final double[][] modes;

  /** Takes this rank's share of each direction's smooth part, and each direction's steps. */
  public DriftResponse(DriftGrid grid, double[][] smooth, double[][] steps) {
    this.grid = grid;
    this.smooth = smooth;
    this.steps = steps;
    modes = new double[smooth.length][];
    for (int p = 0; p < smooth.length; p++) {
      modes[p] = grid.slice().cut(grid.modesOf(smooth[p]));
    }
  }

  public static DriftResponse of(DriftGrid grid, List<Drift> directions) {
    return new DriftResponse(
        grid,
        directions.stream().map(direction -> direction.smoothPart(grid)).toArray(double[][]::new),
        directions.stream().map(Drift::steps).toArray(double[][]::new));
  }

  public double[][] smooth() {
    return smooth;
  }

  public double[][] steps() {
    return steps;
  }

  /** Returns δ + R·amounts. */
  public Drift carry(Drift drift, double[] amounts) {
    if (Arrays.stream(amounts).allMatch(amount -> amount == 0)) {
      return drift;
    }
    double[] values = drift.values().clone();
    double[] stepChange = new double[drift.steps().length];
    Vectors.addCombination(values, amounts, smooth);
    Vectors.addCombination(stepChange, amounts, steps);
    grid.addSteps(values, drift.jumps(), stepChange, 1);
    grid.centre(values);
    return new Drift(
        values, drift.jumps(), Vectors.plusScaled(drift.steps(), 1, stepChange), drift.events());
  }

  /** This rank's part of Rᵀx, for a gradient x with respect to the drift. */
  public double[] project(double[] gradient, int[] jumps) {
    // The transpose of centring, which carry() ends with.
    double total = grid.slice().group().sum(Vectors.sum(gradient));
    double[] x = Vectors.plusScaled(gradient, -total / grid.acceptedCount(), grid.indicator());
    double[] after = grid.sumsAfter(x, jumps);
    double[] projections = new double[smooth.length];
    for (int p = 0; p < smooth.length; p++) {
      projections[p] = Vectors.dot(smooth[p], x) + Vectors.dot(steps[p], after);
    }
    return projections;
  }

  /** This rank's part of RᵀG⁻¹δ, the gradient of the prior's energy along the directions. */
  public double[] priorGradient(DriftPrior prior, Drift drift) {
    double[] weighted = drift.smoothPart(grid);
    prior.applyPrecision(weighted);
    return dots(smooth, weighted);
  }

  /** Precomputes the terms of a prior that never changes, which saves a transform in each sweep. */
  public FixedPriorTerms fixedPriorTerms(DriftPrior prior) {
    double[][] precisionTimesDirections =
        Arrays.stream(smooth).map(double[]::clone).toArray(double[][]::new);
    Arrays.stream(precisionTimesDirections).forEach(prior::applyPrecision);
    return new FixedPriorTerms(grid, precisionTimesDirections, priorCurvature(prior));
  }

  /** This rank's share of G⁻¹R, and its part of RᵀG⁻¹R. */
  public record FixedPriorTerms(
      DriftGrid grid, double[][] precisionTimesDirections, double[][] curvature) {
    /** Summed over the group, it equals {@link DriftResponse#priorGradient}. */
    public double[] gradient(Drift drift) {
      return dots(precisionTimesDirections, drift.smoothPart(grid));
    }
  }

  private static double[] dots(double[][] rows, double[] x) {
    return Arrays.stream(rows).mapToDouble(row -> Vectors.dot(row, x)).toArray();
  }

  /** This rank's part of RᵀG⁻¹R. */
  public double[][] priorCurvature(DriftPrior prior) {
    double[] precisions = grid.slice().cut(prior.precisions());
    double[] weighted = new double[precisions.length];
    double[][] curvature = new double[modes.length][modes.length];
    for (int p = 0; p < modes.length; p++) {
      double[] direction = modes[p];
      for (int k = 0; k < weighted.length; k++) {
        weighted[k] = precisions[k] * direction[k];
      }
      for (int q = 0; q <= p; q++) {
        curvature[p][q] = Vectors.dot(weighted, modes[q]);
        curvature[q][p] = curvature[p][q];
      }
    }
    return curvature;
  }
}
