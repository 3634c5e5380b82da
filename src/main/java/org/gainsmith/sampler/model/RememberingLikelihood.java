package org.gainsmith.sampler.model;

import java.util.Arrays;
import org.gainsmith.sampler.drift.DriftData;
import org.jspecify.annotations.Nullable;

/**
 * A likelihood whose Gram matrices never change, and which keeps the outcome of its last pass of
 * each kind over them. Successive steps often ask at the same point, so a sweep makes five passes
 * in place of eight. The answers are those of a fresh pass, to the bit.
 */
final class RememberingLikelihood implements Likelihood {
  private record DriftPass(double[] coefficients, double relativeGain, DriftData data) {}

  /** A drift's values are never modified, so the array itself stands for them. */
  private record CoefficientPass(double relativeGain, double[] drift, double[] sums) {}

  private final GramLikelihood grams;

  /** Held apart, since reading one number of each matrix costs as much as a whole pass. */
  private final double[] dataSquares;

  private @Nullable DriftPass forDrift;
  private @Nullable CoefficientPass forCoefficients;

  RememberingLikelihood(GramLikelihood grams) {
    this.grams = grams;
    dataSquares = grams.dataSquares();
  }

  @Override
  public int localSize() {
    return grams.localSize();
  }

  @Override
  public DriftData ofDrift(LocalParameters local) {
    DriftPass pass = forDrift;
    if (pass == null
        || pass.relativeGain != local.relativeGain()
        || !Arrays.equals(pass.coefficients, local.coefficients())) {
      pass =
          new DriftPass(local.coefficients().clone(), local.relativeGain(), grams.ofDrift(local));
      forDrift = pass;
    }
    return pass.data;
  }

  @Override
  public Quadratic ofCoefficients(LocalParameters local, double[] drift) {
    CoefficientPass pass = forCoefficients;
    if (pass == null || pass.relativeGain != local.relativeGain() || pass.drift != drift) {
      double[] sums = grams.weightedSums(local.meanGainOverG0(), drift);
      pass = new CoefficientPass(local.relativeGain(), drift, sums);
      forCoefficients = pass;
    }
    return grams.ofCoefficientsFrom(pass.sums, local);
  }

  @Override
  public double chiSquare(LocalParameters local, DriftData data, double[] drift) {
    return grams.chiSquare(local, data, drift, dataSquares);
  }

  @Override
  public double[] crossWithDrift(int k, LocalParameters local, double[] drift) {
    return grams.crossWithDrift(k, local, drift);
  }
}
