package org.gainsmith.sampler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gainsmith.sampler.ToySurvey.BLOCKS;
import static org.gainsmith.sampler.ToySurvey.MEAN_GAINS;
import static org.gainsmith.sampler.ToySurvey.PIDS;
import static org.gainsmith.sampler.ToySurvey.VALUES;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.StatUtils;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.Quadrupole;
import org.gainsmith.testing.DenseGaussian;

/**
 * The posterior of a {@link ToySurvey}'s gains and map by dense algebra on the exact bilinear
 * model, with no correlated noise to draw, no segments and no ridge.
 */
public final class DenseMapPosterior {
  public static final double SIGMA0 = 1e-4;
  private static final int DRAWS = 3000;
  private static final double HELD_PRECISION = 1e19;

  // The dense model's parameters: gains, Solar dipole, map, and the quadrupole's coefficients.
  private static final int DIPOLE = 2 * PIDS;
  private static final int MAP = DIPOLE + 3;
  private static final int MODES = MAP + VALUES;
  private static final int SIZE = MODES + Quadrupole.MODES;

  private final double[][] hessian = new double[SIZE][SIZE];
  private final double[] gradient = new double[SIZE];

  private final DenseGaussian exact;

  public DenseMapPosterior(ToySurvey survey) {
    exact = dense(survey);
  }

  /** The posterior covariance of two values of the map, in K². */
  public double mapCovariance(int value, int other) {
    return exact.covariance().getEntry(MAP + value, MAP + other);
  }

  /** Draws a chain and compares it. Its 120 checks at 5 σ err once in 15,000 seeds. */
  public Trace assertDrawnBy(Sampler sampler) {
    assertThat(sampler.setup().get(ArrayNames.ofBand(0, ArrayNames.SKY_SOLVED)))
        .containsExactly(3, 3, 3, 3, 3, 3, 3, 3, 3, 2, 1, 0);
    Trace trace = Trace.of(sampler, DRAWS);

    List<Double> varianceRatios = new ArrayList<>();
    for (int i = 0; i < MODES; i++) {
      double[] series =
          i < DIPOLE
              ? trace.gain(i / PIDS, i % PIDS)
              : i < MAP
                  ? trace.series(ArrayNames.SOLAR_DIPOLE, i - DIPOLE)
                  : trace.series(ArrayNames.ofBand(0, ArrayNames.SKY), i - MAP);
      double sigma = exact.sigma(i);
      boolean held = i >= MAP && isHeld(i - MAP);
      if (!held) {
        double ess = Math.min(DRAWS, Estimate.of(new double[][] {series}).ess());
        assertEquals(
            exact.mean()[i], StatUtils.mean(series), 5 * sigma / Math.sqrt(ess), "mean " + i);
        assertEquals(1, Trace.sigma(series) / sigma, 5 / Math.sqrt(2 * ess), "width " + i);
        varianceRatios.add(i >= MAP ? StatUtils.variance(series) / (sigma * sigma) : Double.NaN);
      }
    }
    // Thirty nearly independent values, each known to 5 %.
    double pooled =
        varianceRatios.stream()
            .filter(Double::isFinite)
            .mapToDouble(r -> r)
            .average()
            .orElseThrow();
    assertEquals(1, pooled, 0.05);
    return trace;
  }

  private static boolean isHeld(int value) {
    int pixel = value / 3;
    return pixel == ToySurvey.UNSEEN
        || (pixel == ToySurvey.ONE_ANGLE && value % 3 > 0)
        || (pixel == ToySurvey.TWO_ANGLES && value % 3 == 2);
  }

  /** Gauss–Newton to the peak; the map that it returns holds the quadrupole too. */
  private DenseGaussian dense(ToySurvey survey) {
    double[] start =
        Vectors.concatenate(
            IntStream.range(0, DIPOLE).mapToDouble(i -> MEAN_GAINS.get(i / PIDS)).toArray(),
            Dipole.solarKelvin(),
            survey.skyKelvin,
            new double[Quadrupole.MODES]);
    double[] x = start.clone();
    RealMatrix total = MatrixUtils.createRealIdentityMatrix(SIZE);
    for (int k = 0; survey.outsideHelp && k < Quadrupole.MODES; k++) {
      for (int i = 0; i < VALUES; i++) {
        total.setEntry(MAP + i, MODES + k, survey.modes[k][i]);
      }
    }
    RealMatrix covariance = total;
    for (int iteration = 0; iteration < 3; iteration++) {
      Arrays.fill(gradient, 0);
      Arrays.stream(hessian).forEach(row -> Arrays.fill(row, 0));
      for (int q = 0; q < DIPOLE; q++) {
        addScan(survey.observations.get(q), q, total, x);
      }
      addPriors(survey, Vectors.plusScaled(x, -1, start));
      if (survey.outsideHelp) {
        addExternalMap(survey, total, x);
      }
      DenseGaussian step = DenseGaussian.of(MatrixUtils.createRealMatrix(hessian), gradient);
      Vectors.addScaled(x, 1, step.mean());
      covariance = step.covariance();
    }
    return new DenseGaussian(x, covariance).mapped(total);
  }

  private void addScan(ToySurvey.Observation one, int q, RealMatrix total, double[] x) {
    double[][] slopes = new double[BLOCKS][SIZE];
    double[] residual = one.column(one.scan().columns().length - 1);
    for (int t = 0; t < BLOCKS; t++) {
      double[] row = new double[SIZE];
      System.arraycopy(one.pointing()[t], 0, row, MAP, VALUES);
      for (int axis = 0; axis < 3; axis++) {
        row[DIPOLE + axis] = one.scan().columns()[1 + axis][t];
      }
      row = total.preMultiply(row);
      double signal = one.scan().columns()[0][t] + Vectors.dot(row, x);
      slopes[t] = Vectors.scaled(x[q], row);
      slopes[t][q] = signal;
      residual[t] -= x[q] * signal;
    }
    add(slopes, residual, one.noise()::solve);
  }

  private void addExternalMap(ToySurvey survey, RealMatrix total, double[] x) {
    int[] rows = IntStream.range(0, 24).filter(row -> row % 12 < ToySurvey.TWO_ANGLES).toArray();
    double[][] slopes = new double[rows.length][];
    Arrays.setAll(slopes, i -> total.getRow(MAP + ToySurvey.valueOfRow(rows[i])));
    double[] residual = new double[rows.length];
    Arrays.setAll(
        residual,
        i -> survey.externalKelvin[ToySurvey.valueOfRow(rows[i])] - Vectors.dot(slopes[i], x));
    RealMatrix noise =
        MatrixUtils.createRealMatrix(survey.externalCovariance).getSubMatrix(rows, rows);
    add(slopes, residual, MatrixUtils.inverse(noise, 0)::operate);
  }

  private void addPriors(ToySurvey survey, double[] moved) {
    for (int detector = 0; detector < 2; detector++) {
      double[][] slopes = new double[PIDS][SIZE];
      for (int j = 0; j < PIDS; j++) {
        slopes[j][detector * PIDS + j] = 1;
      }
      RealMatrix prior =
          DenseGaussian.priorPrecision(PIDS, SIGMA0 * MEAN_GAINS.get(detector), -2.5);
      add(
          slopes,
          Arrays.stream(slopes).mapToDouble(s -> -Vectors.dot(s, moved)).toArray(),
          prior::operate);
    }
    double[][] sky = new double[4 + Quadrupole.MODES][SIZE];
    new Healpix(1)
        .forEachCentre(
            (pixel, x, y, z) -> {
              double[] values = {1, x, y, z};
              for (int k = 0; k < 4; k++) {
                sky[k][MAP + 3 * pixel] = values[k];
              }
            });
    for (int k = 0; k < Quadrupole.MODES; k++) {
      hold(unit(MODES + k), 1 / Quadrupole.PRIOR_VARIANCE_K2, moved);
      int solved = survey.outsideHelp ? 3 * ToySurvey.TWO_ANGLES : 0;
      System.arraycopy(survey.modes[k], 0, sky[4 + k], MAP, solved);
    }
    Arrays.stream(sky).forEach(mode -> hold(mode, HELD_PRECISION, moved));
    IntStream.range(0, VALUES)
        .filter(DenseMapPosterior::isHeld)
        .forEach(i -> hold(unit(MAP + i), HELD_PRECISION, moved));
  }

  private static double[] unit(int index) {
    double[] unit = new double[SIZE];
    unit[index] = 1;
    return unit;
  }

  private void hold(double[] direction, double precision, double[] moved) {
    double[] residual = {-Vectors.dot(direction, moved)};
    add(new double[][] {direction}, residual, r -> Vectors.scaled(precision, r));
  }

  /** Adds JᵀWJ to the Hessian and JᵀWr to the gradient. */
  private void add(double[][] slopes, double[] residual, UnaryOperator<double[]> weigh) {
    RealMatrix jacobian = MatrixUtils.createRealMatrix(slopes);
    for (int k = 0; k < SIZE; k++) {
      double[] weighted = weigh.apply(jacobian.getColumn(k));
      Vectors.addScaled(hessian[k], 1, jacobian.preMultiply(weighted));
      gradient[k] += Vectors.dot(weighted, residual);
    }
  }
}
