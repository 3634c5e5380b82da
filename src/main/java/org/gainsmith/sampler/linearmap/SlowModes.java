package org.gainsmith.sampler.linearmap;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;

/**
 * Finds the modes of a map that the gains mimic best. Drawing the map and the gains in turn shrinks
 * a mode's error only by its eigenvalue under T = H⁻¹·(what the gains take up of it), and the
 * largest is about 0.998. The ridge move draws these modes together with the gains instead.
 *
 * <p>The method is subspace iteration. Any directions give the right posterior, so its errors cost
 * only mixing.
 */
public final class SlowModes {
  /** Beyond this many, the eigenvalues of a Planck-like scan are below about 0.2. */
  public static final int COUNT = 32;

  private static final int ITERATIONS = 3;

  /** Iterating with T + SHIFT keeps rounding from choosing the directions where T has too few. */
  private static final double SHIFT = 0.02;

  private SlowModes() {}

  /**
   * Returns maps that are orthonormal under H. Collective.
   *
   * @param progress is told the share that is done, on all ranks alike
   */
  static double[][] find(LinearMap map, GainResponse gains, DoubleConsumer progress) {
    Optional<double[][]> basis = map.factor().map(SlowModes::randomBasis);
    for (int iteration = 0; ; iteration++) {
      Optional<double[][]> current = basis;
      double[][] directions = map.onOwner(factor -> factor.maps(current.orElseThrow()));
      progress.accept((double) iteration / ITERATIONS);
      if (iteration == ITERATIONS) {
        return directions;
      }
      double[][] taken = Arrays.stream(directions).map(gains::takenUp).toArray(double[][]::new);
      basis = map.factor().map(factor -> next(current.orElseThrow(), factor.whiten(taken)));
    }
  }

  private static double[][] randomBasis(MapFactor factor) {
    double[][] basis = new double[Math.min(COUNT, factor.modes())][];
    Arrays.setAll(basis, k -> factor.project(RandomStream.of(k).gaussians(factor.size())));
    return orthonormal(basis);
  }

  private static double[][] next(double[][] basis, double[][] products) {
    for (int k = 0; k < basis.length; k++) {
      Vectors.addScaled(products[k], SHIFT, basis[k]);
    }
    return orthonormal(products);
  }

  private static double[][] orthonormal(double[][] vectors) {
    for (int k = 0; k < vectors.length; k++) {
      for (int m = 0; m < k; m++) {
        Vectors.addScaled(vectors[k], -Vectors.dot(vectors[m], vectors[k]), vectors[m]);
      }
      vectors[k] = Vectors.scaled(1 / Math.sqrt(Vectors.dot(vectors[k], vectors[k])), vectors[k]);
    }
    return vectors;
  }
}
