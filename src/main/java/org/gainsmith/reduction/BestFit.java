package org.gainsmith.reduction;

import java.util.BitSet;

/**
 * One PID's data fitted with a free amplitude for each template. Within a PID some templates are
 * combinations of others, and are left out.
 *
 * @param logDeterminant ln det TᵀN⁻¹T of the templates that are kept
 */
record BestFit(double chiSquare, double logDeterminant, BitSet kept) {
  /** A template is kept if the earlier ones leave this share of its norm. */
  private static final double INDEPENDENT = 1e-10;

  private static final double ROUNDING = 1e-15;

  /** From a packed Gram matrix whose last column is the data. */
  static BestFit of(double[] gram, int columns) {
    return eliminate(gram.clone(), gram, columns, new BitSet(), true);
  }

  /** The fit of the same templates under other weights. */
  BestFit reweighted(double[] gram, int columns) {
    return eliminate(gram.clone(), gram, columns, kept, false);
  }

  /** The best amplitudes under a Gram matrix's weights; zero for a template that is left out. */
  double[] amplitudes(double[] gram, int columns) {
    double[] rest = gram.clone();
    eliminate(rest, gram, columns, kept, false);
    double[] amplitudes = new double[columns - 1];
    for (int k = kept.length() - 1; k >= 0; k = kept.previousSetBit(k - 1)) {
      double left = rest[DetectorGrams.index(columns - 1, k)];
      for (int i = k + 1; i < amplitudes.length; i++) {
        left -= rest[DetectorGrams.index(i, k)] * amplitudes[i];
      }
      amplitudes[k] = left / pivot(rest, gram, k);
    }
    return amplitudes;
  }

  int rank() {
    return kept.cardinality();
  }

  private static double pivot(double[] rest, double[] gram, int k) {
    int diagonal = DetectorGrams.index(k, k);
    return Math.max(rest[diagonal], ROUNDING * gram[diagonal]);
  }

  /**
   * Gaussian elimination of the templates, in {@code rest}, which starts as a copy of the matrix.
   */
  private static BestFit eliminate(
      double[] rest, double[] gram, int columns, BitSet kept, boolean choose) {
    double logDeterminant = 0;
    for (int k = 0; k < columns - 1; k++) {
      int diagonal = DetectorGrams.index(k, k);
      if (choose) {
        kept.set(k, rest[diagonal] > INDEPENDENT * gram[diagonal]);
      }
      if (kept.get(k)) {
        double pivot = pivot(rest, gram, k);
        logDeterminant += Math.log(pivot);
        for (int i = k + 1; i < columns; i++) {
          double share = rest[DetectorGrams.index(i, k)] / pivot;
          for (int j = k + 1; j <= i; j++) {
            rest[DetectorGrams.index(i, j)] -= share * rest[DetectorGrams.index(j, k)];
          }
        }
      }
    }
    int last = DetectorGrams.packedSize(columns) - 1;
    return new BestFit(Math.max(rest[last], ROUNDING * gram[last]), logDeterminant, kept);
  }
}
