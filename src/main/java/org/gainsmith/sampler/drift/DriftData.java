package org.gainsmith.sampler.drift;

/**
 * What the data say about a drift δ when all else is fixed: ln L = bᵀδ − ½δᵀAδ. Both arrays are
 * this rank's share, and zero where a PID is not accepted.
 *
 * @param weights the diagonal of A, sᵀN⁻¹s for each PID
 * @param projections b, sᵀN⁻¹r for each PID, with r the residual without the drift
 */
public record DriftData(double[] weights, double[] projections) {
  /** b − Aδ, the gradient of ln L. */
  public double[] pull(double[] drift) {
    double[] pull = new double[drift.length];
    for (int j = 0; j < pull.length; j++) {
      pull[j] = projections[j] - weights[j] * drift[j];
    }
    return pull;
  }
}
