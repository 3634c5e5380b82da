package org.gainsmith.sampler.linearmap;

import java.util.Arrays;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.model.Likelihood;
import org.gainsmith.sampler.model.LocalParameters;
import org.gainsmith.sampler.model.Quadratic;

/**
 * One detector's likelihood in the linearised model, under the correction u + Σ c_k·V_k to the map.
 * The V_k are frozen directions, and their amounts c follow w among the local coefficients, so that
 * the ridge move carries the map. With φ = (w − ŵ, c) and x = γ − γ̂ in each PID,
 *
 * <pre>−ln L = q(φ) + Σ_PIDs [½Ax² − x(p − Cᵀu − Xᵀφ)].</pre>
 */
final class LinearLikelihood implements Likelihood {
  private final LinearDetector detector;
  private final int templates;

  /** X, for each element of φ. */
  private final double[][] cross;

  /** q at u = 0. */
  private final Quadratic withoutCorrection;

  private Quadratic quadratic;

  /** p − Cᵀu. */
  private double[] projections;

  /**
   * Starts at u = 0.
   *
   * @param bandTerms terms of q, in φ, that belong to the band and that this detector carries
   */
  LinearLikelihood(LinearDetector detector, double[][] directions, Quadratic bandTerms) {
    this.detector = detector;
    templates = detector.coefficients().length;
    cross = Arrays.copyOf(detector.cross(), templates + directions.length);
    Quadratic own = detector.ofCoefficients().widened(cross.length);
    for (int d = 0, c = templates; d < directions.length; d++, c++) {
      cross[c] = detector.coupling().transposeTimes(directions[d]);
      double[] withTemplates = detector.onCoefficients(directions[d]);
      for (int k = 0; k < templates; k++) {
        own.hessian()[c][k] = withTemplates[k];
        own.hessian()[k][c] = withTemplates[k];
      }
    }
    withoutCorrection = own.plus(bandTerms);
    quadratic = withoutCorrection;
    projections = detector.projections();
  }

  LinearDetector detector() {
    return detector;
  }

  /**
   * Makes this the likelihood under another u.
   *
   * @param bandChange what u adds to the band's terms
   */
  void setCorrection(double[] map, Quadratic bandChange) {
    projections =
        Vectors.plusScaled(detector.projections(), -1, detector.coupling().transposeTimes(map));
    quadratic = withoutCorrection.plus(bandChange);
    Vectors.addScaled(quadratic.gradient(), 1, detector.onCoefficients(map));
  }

  /** φ. */
  double[] coefficientChanges(LocalParameters local) {
    return Vectors.plusScaled(local.coefficients(), -1, detector.coefficients());
  }

  /** x; it is not used where a PID is not accepted. */
  double[] gainChanges(LocalParameters local, double[] drift) {
    double mean = local.meanGainOverG0();
    double[] gains = detector.gains();
    double[] changes = new double[gains.length];
    for (int j = 0; j < changes.length; j++) {
      changes[j] = mean - gains[j] + drift[j];
    }
    return changes;
  }

  @Override
  public int localSize() {
    return cross.length + 1;
  }

  @Override
  public DriftData ofDrift(LocalParameters local) {
    double mean = local.meanGainOverG0();
    double[] weights = detector.weights();
    double[] gains = detector.gains();
    double[] result = new double[weights.length];
    for (int j = 0; j < result.length; j++) {
      result[j] = projections[j] - weights[j] * (mean - gains[j]);
    }
    Vectors.addCombination(result, Vectors.scaled(-1, coefficientChanges(local)), cross);
    return new DriftData(weights, result);
  }

  @Override
  public Quadratic ofCoefficients(LocalParameters local, double[] drift) {
    Quadratic here = quadratic.shifted(coefficientChanges(local)).widened(localSize());
    Vectors.addScaled(here.gradient(), 1, Vectors.dots(cross, gainChanges(local, drift)));
    return new Quadratic(0, here.gradient(), here.hessian());
  }

  @Override
  public double chiSquare(LocalParameters local, DriftData data, double[] drift) {
    double[] changes = gainChanges(local, drift);
    double total = 2 * quadratic.shifted(coefficientChanges(local)).energy();
    for (int j = 0; j < changes.length; j++) {
      double projection = data.projections()[j] + data.weights()[j] * (changes[j] - drift[j]);
      total += changes[j] * (data.weights()[j] * changes[j] - 2 * projection);
    }
    return total;
  }

  @Override
  public double[] crossWithDrift(int k, LocalParameters local, double[] drift) {
    return cross[k];
  }
}
