package org.gainsmith.numerics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;

/**
 * The covariance S = DᵀD of some long vectors, held as their scaled deviations from the mean, D.
 */
public final class SampleCovariance {
  /** Enough for the first few eigenvalues of a spectrum that falls. */
  private static final int LANCZOS_STEPS = 48;

  /** An eigenvalue below this share of the trace is rounding. */
  private static final double NEGLIGIBLE = 1e-12;

  /** Vectors that are added to the matrix together: they stay in the processor's cache. */
  private static final int BATCH = 16;

  /**
   * An eigenvector of S.
   *
   * @param oneSigma scaled to the length √eigenvalue, with its largest element positive
   * @param varianceShare its eigenvalue over the trace
   */
  public record Component(double[] oneSigma, double varianceShare) {}

  private final double[] mean;
  private final double[][] deviations;

  /** Takes over the vectors, of which there must be one at least, and overwrites them. */
  public SampleCovariance(double[][] vectors) {
    mean = new double[vectors[0].length];
    for (double[] vector : vectors) {
      Vectors.addScaled(mean, 1.0 / vectors.length, vector);
    }
    double scale = 1 / Math.sqrt(Math.max(1, vectors.length - 1));
    for (double[] vector : vectors) {
      Arrays.setAll(vector, i -> scale * (vector[i] - mean[i]));
    }
    deviations = vectors;
  }

  public double[] mean() {
    return mean.clone();
  }

  /** Adds S to a symmetric matrix, of which row i holds the columns 0 to i. */
  public void addTo(double[][] lowerTriangle) {
    for (int first = 0; first < deviations.length; first += BATCH) {
      double[][] batch =
          Arrays.copyOfRange(deviations, first, Math.min(first + BATCH, deviations.length));
      double[] weights = new double[batch.length];
      for (double[] row : lowerTriangle) {
        Arrays.setAll(weights, k -> batch[k][row.length - 1]);
        Vectors.addCombination(row, weights, batch);
      }
    }
  }

  /** The leading eigenvectors, by Lanczos iteration; fewer than asked if S has a lower rank. */
  public List<Component> leadingComponents(int count) {
    double trace = Arrays.stream(deviations).mapToDouble(d -> Vectors.dot(d, d)).sum();
    if (!(trace > 0)) {
      return List.of();
    }
    List<double[]> basis = new ArrayList<>();
    double[] diagonal = new double[LANCZOS_STEPS];
    double[] beside = new double[LANCZOS_STEPS];
    double[] next = times(RandomStream.of(0, 0).gaussians(mean.length), 1 / trace);
    double norm = Math.sqrt(Vectors.dot(next, next));
    do {
      double[] direction = Vectors.scaled(1 / norm, next);
      next = times(direction, 1 / trace);
      diagonal[basis.size()] = Vectors.dot(direction, next);
      basis.add(direction);
      // Once leaves rounding errors, which grow when little of the vector remains.
      for (int pass = 0; pass < 2; pass++) {
        for (double[] earlier : basis) {
          Vectors.addScaled(next, -Vectors.dot(earlier, next), earlier);
        }
      }
      norm = Math.sqrt(Vectors.dot(next, next));
      beside[basis.size() - 1] = norm;
    } while (basis.size() < LANCZOS_STEPS && norm > NEGLIGIBLE);

    int steps = basis.size();
    var small =
        new EigenDecomposition(Arrays.copyOf(diagonal, steps), Arrays.copyOf(beside, steps - 1));
    return IntStream.range(0, steps)
        .filter(k -> small.getRealEigenvalue(k) > NEGLIGIBLE)
        .boxed()
        .sorted(Comparator.comparingDouble(k -> -small.getRealEigenvalue(k)))
        .limit(count)
        .map(
            k ->
                component(
                    basis, small.getEigenvector(k).toArray(), small.getRealEigenvalue(k), trace))
        .toList();
  }

  private Component component(List<double[]> basis, double[] weights, double share, double trace) {
    double[] vector = new double[mean.length];
    for (int step = 0; step < weights.length; step++) {
      Vectors.addScaled(vector, weights[step], basis.get(step));
    }
    double largest = Arrays.stream(vector).reduce(0, (a, b) -> Math.abs(b) > Math.abs(a) ? b : a);
    return new Component(
        Vectors.scaled(Math.copySign(Math.sqrt(share * trace), largest), vector), share);
  }

  private double[] times(double[] vector, double scale) {
    double[] product = new double[vector.length];
    for (double[] deviation : deviations) {
      Vectors.addScaled(product, scale * Vectors.dot(deviation, vector), deviation);
    }
    return product;
  }
}
