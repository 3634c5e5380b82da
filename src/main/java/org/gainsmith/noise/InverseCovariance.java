package org.gainsmith.noise;

/**
 * One scan's N⁻¹ in semi-separable form, so that one forward pass gives the lower triangle of
 * PᵀN⁻¹P for any number of columns. Rows are the blocks that hold data, in order. For s &lt; t,
 *
 * <pre>N⁻¹_ts = readout_t · x_t − offset_t·offset_s,</pre>
 *
 * where x is the Kalman filter's state after a unit input y at s alone: x_{t+1} = decay_t ∘ x_t +
 * gain_t·(y_t − Σx_t). On the diagonal, {@code diagonal} stands in place of the first term.
 *
 * @param decays {@link #STATES} numbers for each row, as are {@code gains} and {@code readouts}
 * @param offset N⁻¹1/√(1ᵀN⁻¹1), with N before the free offset is added
 */
public record InverseCovariance(
    double[] decays, double[] gains, double[] readouts, double[] diagonal, double[] offset) {
  public static final int STATES = PowerLawTerms.COUNT;

  /**
   * A filter's steps from each row to the next, across any gap between them.
   *
   * @param precisions the inverse variance r² of each row's innovation
   */
  record Steps(double[] decays, double[] gains, double[] precisions) {}

  /**
   * With F = diag(decay) − gain·1ᵀ, a state x adds xᵀWx to the χ² of the rows from t on, where W_t
   * = r²·11ᵀ + FᵀW_{t+1}F. One backward pass through that recursion gives the readouts.
   */
  static InverseCovariance of(Steps steps, double[] offset) {
    double[] decays = steps.decays;
    double[] gains = steps.gains;
    double[] readouts = new double[gains.length];
    double[] diagonal = new double[offset.length];
    double[] cost = new double[STATES * STATES];
    double[] costOfGain = new double[STATES];
    for (int row = offset.length - 1; row >= 0; row--) {
      int at = row * STATES;
      double own = steps.precisions[row];
      for (int i = 0; i < STATES; i++) {
        double sum = 0;
        for (int j = 0; j < STATES; j++) {
          sum += cost[i * STATES + j] * gains[at + j];
        }
        own += gains[at + i] * sum;
        costOfGain[i] = decays[at + i] * sum;
      }
      diagonal[row] = own;
      for (int i = 0; i < STATES; i++) {
        readouts[at + i] = costOfGain[i] - own;
        for (int j = 0; j < STATES; j++) {
          cost[i * STATES + j] =
              decays[at + i] * decays[at + j] * cost[i * STATES + j]
                  + (own - (costOfGain[i] + costOfGain[j]));
        }
      }
    }
    return new InverseCovariance(decays, gains, readouts, diagonal, offset);
  }
}
