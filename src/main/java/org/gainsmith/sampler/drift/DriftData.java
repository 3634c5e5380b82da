package org.gainsmith.sampler.drift;

import org.gainsmith.numerics.Vectors;

/**
 * What the data say about a drift δ when all else is fixed: ln L = bᵀδ − ½δᵀAδ. Both arrays are
 * this rank's share, and zero where a PID is not accepted. Never modified.
 *
 * @param weights the diagonal of A, sᵀN⁻¹s for each PID
 * @param projections b, sᵀN⁻¹r for each PID, with r the residual without the drift
 */
public record DriftData(double[] weights, double[] projections) {
  /** b − Aδ, the gradient of ln L. */
  public double[] gradient(double[] drift) {
    double[] gradient = new double[drift.length];
    for (int j = 0; j < gradient.length; j++) {
      gradient[j] = projections[j] - weights[j] * drift[j];
    }
    return gradient;
  }

  /** The data once a constant has been added to the detector's mean gain. */
  public DriftData lessConstant(double constant) {
    return new DriftData(weights, Vectors.plusScaled(projections, -constant, weights));
  }
}
