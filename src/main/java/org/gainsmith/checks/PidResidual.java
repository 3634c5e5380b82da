package org.gainsmith.checks;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.signal.Template;
import org.gainsmith.signal.TemplateLayout;

/**
 * One detector's residual in one PID, split into its part along the signal and the rest.
 *
 * <p>With s = Ta, Q = g²·TᵀN⁻¹T and t = g·TᵀN⁻¹d at the solution's gain g, the PID's own gain is
 * g(1 + r), with r = aᵀt/aᵀQa − 1 and the variance 1/aᵀQa. What that gain leaves over has the score
 * u = t − (1 + r)Qa. If the model is right u is normal, with mean zero and the covariance F = Q −
 * Qa(Qa)ᵀ/aᵀQa, whatever the true gain; an error δ in the amplitudes gives it the mean Fδ.
 *
 * @param position the PID's place on the band's grid
 * @param weight aᵀQa
 * @param gainResidual r
 * @param overlap Qa
 * @param score u
 * @param information F
 * @param lag the amplitudes that a lag of one second adds; zeros if they are not known
 */
record PidResidual(
    int position,
    double weight,
    double gainResidual,
    double[] overlap,
    double[] score,
    double[][] information,
    double[] lag) {

  /** Loads a detector's Gram matrices, and visits the PIDs that were used. */
  static void forEach(BandFit band, BandFit.Detector detector, Consumer<PidResidual> visitor) {
    DetectorGrams grams = band.data().loader().apply(detector.index());
    int lagColumn = TemplateLayout.columnOf(band.data().templates(), Template.Kind.TIME_LAG);
    List<double[]> rates =
        DetectorGrams.DIPOLE_RATE.stream()
            .filter(grams.notes()::containsKey)
            .map(grams::note)
            .toList();
    for (int i = 0; i < grams.pids().length; i++) {
      int position = band.data().grid().position(grams.pids()[i]);
      double[] lag = new double[grams.columns() - 1];
      if (lagColumn >= 0) {
        lag[lagColumn] = 1;
      } else {
        for (int axis = 0; axis < rates.size() && Double.isFinite(rates.get(axis)[i]); axis++) {
          lag[TemplateLayout.SOLAR_X + axis] = -rates.get(axis)[i];
        }
      }
      double gain = detector.gains()[position];
      if (Double.isFinite(gain)) {
        PidResidual residual = of(position, grams, i, detector.amplitudes(), gain, lag);
        if (residual.weight() > 0) {
          visitor.accept(residual);
        }
      }
    }
  }

  private static PidResidual of(
      int position,
      DetectorGrams grams,
      int index,
      double[] amplitudes,
      double gain,
      double[] lag) {
    int templates = amplitudes.length;
    int at = index * DetectorGrams.packedSize(grams.columns());
    double[][] information = new double[templates][templates];
    double[] score = new double[templates];
    for (int k = 0; k < templates; k++) {
      score[k] = gain * grams.packed()[at + DetectorGrams.index(templates, k)];
      for (int m = 0; m < templates; m++) {
        information[k][m] = gain * gain * grams.packed()[at + DetectorGrams.index(k, m)];
      }
    }
    double[] overlap = times(information, amplitudes);
    double weight = Vectors.dot(amplitudes, overlap);
    double ownGain = Vectors.dot(amplitudes, score) / weight;
    Vectors.addScaled(score, -ownGain, overlap);
    for (int k = 0; k < templates; k++) {
      Vectors.addScaled(information[k], -overlap[k] / weight, overlap);
    }
    return new PidResidual(position, weight, ownGain - 1, overlap, score, information, lag);
  }

  /** Fδ. */
  double[] scoreOf(double[] change) {
    return times(information, change);
  }

  private static double[] times(double[][] matrix, double[] vector) {
    double[] product = new double[matrix.length];
    Arrays.setAll(product, k -> Vectors.dot(matrix[k], vector));
    return product;
  }
}
