package org.gainsmith.sampler.linearmap;

import static org.gainsmith.reduction.DetectorGrams.index;

import java.util.Arrays;
import java.util.List;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.sliced.Slice;
import org.gainsmith.sampler.linearmap.MapPoint.DetectorPoint;
import org.gainsmith.sampler.model.Quadratic;

/**
 * One detector's terms of the linearised model, over this rank's PIDs. The residual at the point is
 * r = d − γ̂ŝ. Series are zero where a PID is not accepted.
 *
 * @param coefficients ŵ
 * @param gains γ̂
 * @param weights ŝᵀN⁻¹ŝ
 * @param projections ŝᵀN⁻¹r
 * @param residuals rᵀN⁻¹r
 * @param cross γ̂Y_kᵀN⁻¹ŝ, by template
 * @param ofCoefficients −ln L as a function of w − ŵ, at γ̂ and Û
 * @param templateCoupling B, by template, on the leader of the detector's group; elsewhere none
 */
record LinearDetector(
    double[] coefficients,
    double[] gains,
    double[] weights,
    double[] projections,
    double[] residuals,
    double[] degreesOfFreedom,
    double[][] cross,
    Quadratic ofCoefficients,
    MapCoupling coupling,
    double[][] templateCoupling) {

  /** Takes the scans of this rank's slice, and the detector's B. */
  static LinearDetector of(
      DetectorPoint point, Slice slice, List<ScanProducts> scans, double[][] templateCoupling) {
    int templates = point.coefficients().length;
    int data = templates + 1;
    double[] signal = Vectors.concatenate(point.coefficients(), new double[] {1});
    double[] gains = slice.cut(point.gains());
    double[] weights = new double[gains.length];
    double[] projections = new double[gains.length];
    double[] residuals = new double[gains.length];
    double[] degreesOfFreedom = new double[gains.length];
    double[][] cross = new double[templates][gains.length];
    Quadratic total = Quadratic.zero(templates);
    for (ScanProducts scan : scans) {
      int j = scan.position() - slice.from();
      double[] gram = scan.gram();
      double[] withSignal = new double[data + 1];
      for (int k = 0; k <= data; k++) {
        for (int m = 0; m < data; m++) {
          withSignal[k] += gram[index(k, m)] * signal[m];
        }
      }
      weights[j] = Math.max(0, Vectors.dot(signal, withSignal));
      projections[j] = withSignal[data] - gains[j] * weights[j];
      residuals[j] = gram[index(data, data)] - gains[j] * (withSignal[data] + projections[j]);
      degreesOfFreedom[j] = scan.degreesOfFreedom();
      for (int k = 0; k < templates; k++) {
        cross[k][j] = gains[j] * withSignal[k];
        total.gradient()[k] -= gains[j] * (gram[index(k, data)] - cross[k][j]);
        for (int m = 0; m < templates; m++) {
          total.hessian()[k][m] += gains[j] * gains[j] * gram[index(k, m)];
        }
      }
    }
    return new LinearDetector(
        point.coefficients(),
        gains,
        weights,
        projections,
        residuals,
        degreesOfFreedom,
        cross,
        new Quadratic(Vectors.sum(residuals) / 2, total.gradient(), total.hessian()),
        new MapCoupling(scans, slice.from(), slice.to()),
        slice.leads() ? templateCoupling : new double[0][]);
  }

  /** For each PID, χ² at the point's signal and the gain that fits it best. */
  double[] leastChiSquares() {
    double[] least = new double[gains.length];
    Arrays.setAll(
        least,
        j -> weights[j] > 0 ? residuals[j] - projections[j] * projections[j] / weights[j] : 0);
    return least;
  }

  /** This rank's part of C·gainChanges + B·coefficientChanges, as a map of this length. */
  double[] onMap(double[] gainChanges, double[] coefficientChanges, int length) {
    double[] map = new double[length];
    coupling.addTimes(gainChanges, map);
    for (int k = 0; k < templateCoupling.length; k++) {
      Vectors.addScaled(map, coefficientChanges[k], templateCoupling[k]);
    }
    return map;
  }

  /** This rank's part of Bᵀu. */
  double[] onCoefficients(double[] map) {
    double[] products = new double[coefficients.length];
    for (int k = 0; k < templateCoupling.length; k++) {
      products[k] = Vectors.dot(templateCoupling[k], map);
    }
    return products;
  }
}
