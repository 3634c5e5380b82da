package org.gainsmith.sampler.drift;

import java.util.Arrays;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.sliced.Slice;
import org.gainsmith.simulation.SyntheticGrams;
import org.gainsmith.testing.DenseGaussian;

/** One detector's weights and projections, with gaps, and their conditional by dense algebra. */
public record DriftProblem(double[] weights, double[] projections) {
  /** Weights that vary 30-fold, eight times over, and a drift drawn from the given prior. */
  public static DriftProblem of(int n, double peakWeight, double sigma, double alpha, long seed) {
    double[] truth =
        new SyntheticGrams("", new double[] {1}, n, 1, 0, sigma, alpha, 0, seed).gains(0);
    RandomStream random = RandomStream.of(seed, 99);
    double[] weights = new double[n];
    double[] projections = new double[n];
    for (int j = 0; j < n; j++) {
      boolean gap = j % 23 == 5 || (j >= n / 3 && j <= n / 3 + 1 + n / 100);
      weights[j] = gap ? 0 : peakWeight * (1 + 29 * Math.pow(Math.sin(25.0 * j / n), 2)) / 30;
      projections[j] = weights[j] * (truth[j] - 1) + Math.sqrt(weights[j]) * random.nextGaussian();
    }
    return new DriftProblem(weights, projections);
  }

  public DriftProblem withStep(int position, double size) {
    double[] stepped = projections.clone();
    for (int j = position; j < stepped.length; j++) {
      stepped[j] += size * weights[j];
    }
    return new DriftProblem(weights, stepped);
  }

  boolean[] accepted() {
    boolean[] accepted = new boolean[weights.length];
    for (int j = 0; j < accepted.length; j++) {
      accepted[j] = weights[j] > 0;
    }
    return accepted;
  }

  public DriftGrid grid(Communicator group) {
    return new DriftGrid(new Slice(group, weights.length), accepted());
  }

  public DriftData data(DriftGrid grid) {
    return new DriftData(grid.slice().cut(weights), grid.slice().cut(projections));
  }

  /** Columns that span the drifts of zero sum, each followed by the steps. */
  RealMatrix basis(int steps) {
    return DenseGaussian.zeroSumBasis(Arrays.copyOf(accepted(), weights.length + steps));
  }

  /** The posterior's precision in the coordinates of {@link #basis}. */
  RealMatrix precision(RealMatrix prior, int[] jumps) {
    int n = weights.length;
    RealMatrix smooth = MatrixUtils.createRealMatrix(n, n + jumps.length);
    for (int j = 0; j < n; j++) {
      smooth.setEntry(j, j, 1);
      for (int i = 0; i < jumps.length; i++) {
        smooth.setEntry(j, n + i, j >= jumps[i] ? -1 : 0);
      }
    }
    RealMatrix full =
        smooth
            .transpose()
            .multiply(prior)
            .multiply(smooth)
            .add(MatrixUtils.createRealDiagonalMatrix(Arrays.copyOf(weights, n + jumps.length)));
    return basis(jumps.length).transpose().multiply(full).multiply(basis(jumps.length));
  }

  double[] rightHandSide(int steps) {
    return basis(steps).preMultiply(Arrays.copyOf(projections, weights.length + steps));
  }

  /** The conditional of the drift followed by the steps. */
  DenseGaussian conditional(double sigma, double alpha, int[] jumps) {
    RealMatrix prior = DenseGaussian.priorPrecision(weights.length, sigma, alpha);
    return DenseGaussian.of(precision(prior, jumps), rightHandSide(jumps.length))
        .mapped(basis(jumps.length));
  }
}
