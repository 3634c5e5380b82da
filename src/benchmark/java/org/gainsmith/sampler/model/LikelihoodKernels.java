package org.gainsmith.sampler.model;

import java.util.concurrent.TimeUnit;
import org.gainsmith.benchmark.Kernel;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.sampler.drift.DriftData;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OutputTimeUnit;

/** The two kinds of pass over one detector's 44,000 Gram matrices of six columns. */
@OutputTimeUnit(TimeUnit.MILLISECONDS)
public class LikelihoodKernels extends Kernel {
  private static final int PIDS = 44_000;
  private static final int COLUMNS = 6;

  private final RandomStream random = RandomStream.of(1);
  private final GramLikelihood likelihood =
      new GramLikelihood(COLUMNS, random.gaussians(PIDS * DetectorGrams.packedSize(COLUMNS)));
  private final LocalParameters local = new LocalParameters(random.gaussians(COLUMNS - 1), 0);
  private final double[] drift = random.gaussians(PIDS);

  @Benchmark
  public DriftData ofDrift() {
    return likelihood.ofDrift(local);
  }

  @Benchmark
  public double[] ofCoefficients() {
    return likelihood.ofCoefficients(local, drift).gradient();
  }
}
