package org.gainsmith.sampler.drift;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.gainsmith.benchmark.Kernel;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.parallel.sliced.Slice;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** The two halves of a conjugate-gradient iteration, at a quick and at an awkward length. */
@OutputTimeUnit(TimeUnit.MILLISECONDS)
public class DriftKernels extends Kernel {
  @Param({"44000", "44070"})
  public int pids;

  private DriftPrior prior;
  private BandedSolver preconditioner;
  private double[] vector;
  private double[] result;

  @Setup
  public void prepare() {
    boolean[] accepted = new boolean[pids];
    double[] weights = new double[pids];
    Arrays.fill(accepted, true);
    Arrays.fill(weights, 6e4);
    DriftGrid grid = new DriftGrid(new Slice(new SingleRank(), pids), accepted);
    prior = new DriftPrior(grid, 1e-4, -2.5);
    preconditioner = BandedPreconditioner.of(grid, weights, prior, new int[0]);
    vector = RandomStream.of(1).gaussians(pids);
    result = new double[pids];
  }

  @Benchmark
  public double[] applyPrior() {
    System.arraycopy(vector, 0, result, 0, pids);
    prior.applyPrecision(result);
    return result;
  }

  @Benchmark
  public double[] precondition() {
    preconditioner.apply(vector, result);
    return result;
  }
}
