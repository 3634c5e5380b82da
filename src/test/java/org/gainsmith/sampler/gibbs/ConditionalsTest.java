package org.gainsmith.sampler.gibbs;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.Models;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.LocalParameters;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.step.AbsoluteGainStep;
import org.gainsmith.sampler.step.AmplitudeStep;
import org.gainsmith.sampler.step.RelativeGainStep;
import org.gainsmith.simulation.SyntheticGrams;
import org.gainsmith.testing.DenseGaussian;
import org.junit.jupiter.api.Test;

/** The steps for g0, Δg and the amplitudes, each against its conditional written out in full. */
class ConditionalsTest {
  private static final int DRAWS = 10_000;
  private static final int DATA = 5;

  private final ReducedBand band =
      new SyntheticGrams("a", new double[] {0.08, 0.02, 0.05}, 12, 0.8, 1e-6, 1e-3, -2.5, 0.2, 1)
          .reduced();
  private final GainModel model = Models.fixedPrior(1e-3).build();
  private final DetectorPool pool =
      DetectorPool.of(
          List.of(band), model, new Resources(new SingleRank(), 1, 0), StoredArrays.NONE);
  private final Setup setup = WarmUp.run(pool, model);
  private final Parameters parameters = setup.posterior().parameters();
  private final Sweep sweep = new Sweep(setup);
  private final ChainState state = setup.start().copy();

  ConditionalsTest() {
    sweep.run(state, RandomStream.of(0));
  }

  /** A PID's model as coefficients of the templates, given the unknowns x. */
  @FunctionalInterface
  private interface LinearModel {
    double[] coefficients(double[] x, int detector, double[] w, double relative, double drift);
  }

  /** The Gaussian of unknowns on which every PID's coefficients depend linearly. */
  private DenseGaussian dense(int unknowns, LinearModel linear) {
    RealMatrix precision = MatrixUtils.createRealMatrix(unknowns, unknowns);
    RealMatrix rightHandSide = MatrixUtils.createRealMatrix(unknowns, 1);
    for (DetectorShare detector : pool.held()) {
      int i = detector.number();
      DetectorGrams grams = band.loader().apply(i);
      LocalParameters local = parameters.local(state.theta(), i);
      for (int j = 0; j < band.pids().length; j++) {
        if (grams.status()[j] != PidStatus.ACCEPTED) {
          continue;
        }
        double drift = state.drift(detector).values()[j];
        Function<double[], RealMatrix> residual =
            x -> {
              double[] c =
                  linear.coefficients(x, i, local.coefficients(), local.relativeGain(), drift);
              double[] column = Arrays.copyOf(c, DATA + 1);
              column[DATA] = -1;
              return MatrixUtils.createColumnRealMatrix(column);
            };
        RealMatrix offset = residual.apply(new double[unknowns]);
        RealMatrix slopes = MatrixUtils.createRealMatrix(DATA + 1, unknowns);
        for (int k = 0; k < unknowns; k++) {
          double[] unit = MatrixUtils.createRealIdentityMatrix(unknowns).getRow(k);
          slopes.setColumnMatrix(k, residual.apply(unit).subtract(offset));
        }
        RealMatrix weighted = slopes.transpose().multiply(gram(grams, j));
        precision = precision.add(weighted.multiply(slopes));
        rightHandSide = rightHandSide.subtract(weighted.multiply(offset));
      }
    }
    return DenseGaussian.of(precision, rightHandSide.getColumn(0));
  }

  private static RealMatrix gram(DetectorGrams grams, int pid) {
    RealMatrix gram = MatrixUtils.createRealMatrix(DATA + 1, DATA + 1);
    for (int a = 0; a <= DATA; a++) {
      for (int b = 0; b <= DATA; b++) {
        gram.setEntry(
            a,
            b,
            grams.packed()[pid * DetectorGrams.packedSize(DATA + 1) + DetectorGrams.index(a, b)]);
      }
    }
    return gram;
  }

  private static double[] times(double factor, double... w) {
    return Arrays.stream(w).map(value -> factor * value).toArray();
  }

  private void assertStep(
      DenseGaussian expected, BiConsumer<ChainState, RandomStream> step, int... indices) {
    expected.assertDrawnBy(
        DRAWS,
        i -> {
          ChainState moved = state.copy();
          step.accept(moved, RandomStream.of(i));
          return Arrays.stream(indices).mapToDouble(index -> moved.theta()[index]).toArray();
        });
  }

  @Test
  void g0ComesFromTheOrbitalDipoleAtFixedU() {
    assertStep(
        dense(1, (x, i, w, rel, drift) -> times(1 + rel + drift, x[0], w[1], w[2], w[3], w[4])),
        new AbsoluteGainStep(setup.posterior())::draw,
        Parameters.SCALE);
  }

  @Test
  void relativeGainsSolveTheLagrangeSystem() {
    assertStep(
        dense(2, (x, i, w, rel, drift) -> times(1 + (i < 2 ? x[i] : -x[0] - x[1]) + drift, w)),
        new RelativeGainStep(pool, parameters)::draw,
        parameters.relative(0),
        parameters.relative(1));
  }

  @Test
  void theSolarDipoleAndSkyAmplitudeAreDrawnTogether() {
    assertStep(
        dense(4, (x, i, w, rel, drift) -> times(1 + rel + drift, w[0], x[0], x[1], x[2], x[3])),
        new AmplitudeStep(setup.posterior())::draw,
        parameters.amplitudes());
  }
}
