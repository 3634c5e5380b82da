package org.gainsmith.sampler.drift;

import java.util.Arrays;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;

/**
 * The conditional of a drift with no prior: Aδ = b + A^½η, PID by PID, conditioned on the zero sum.
 * The data say nothing about PIDs that are not accepted, so those are interpolated.
 */
public final class UnsmoothedSystem implements DriftSystem {
  private final DriftGrid grid;
  private final DriftData data;
  private final double[] variances;

  public UnsmoothedSystem(DriftGrid grid, DriftData data) {
    this.grid = grid;
    this.data = data;
    variances = Arrays.stream(data.weights()).map(a -> a > 0 ? 1 / a : 0).toArray();
  }

  @Override
  public Drift draw(Drift current, RandomStream random) {
    double[] rhs = data.projections().clone();
    int from = grid.slice().from();
    for (int j = 0; j < rhs.length; j++) {
      rhs[j] += Math.sqrt(data.weights()[j]) * random.gaussianAt(from + j);
    }
    return response(rhs);
  }

  @Override
  public Drift mean(Drift current) {
    return response(data.projections());
  }

  @Override
  public Drift response(double[] rightHandSide) {
    double[] x = new double[rightHandSide.length];
    Arrays.setAll(x, j -> variances[j] * rightHandSide[j]);
    Vectors.addScaled(x, -grid.acceptedSum(x) / grid.acceptedSum(variances), variances);
    double[] whole = grid.slice().join(x);
    Gaps.interpolate(whole, grid::accepted);
    return new Drift(grid.slice().cut(whole), new int[0], new double[0]);
  }

  @Override
  public int iterations() {
    return 0;
  }
}
