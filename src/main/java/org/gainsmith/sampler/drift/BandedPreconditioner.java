package org.gainsmith.sampler.drift;

import java.util.List;
import org.gainsmith.numerics.Vectors;

/**
 * Chooses what stands in for (A + G⁻¹)⁻¹: the inverse of one band matrix, or the sum of a few where
 * the power law is too far from a polynomial in the second difference.
 */
final class BandedPreconditioner {
  /** Up to this misfit one matrix needs about 12 iterations, and a sum 7 or 8. */
  private static final double MAX_SPREAD_ALONE = 3.5;

  /** On shorter grids, fitting a sum takes longer than the iterations that it saves. */
  private static final int LEAST_LENGTH_FOR_SUM = 2000;

  /** On a grid this long an iteration costs more than the fit, so a smaller misfit is worth it. */
  private static final int LONG_GRID = 10_000;

  private static final double MAX_SPREAD_ALONE_IF_LONG = 2;

  private BandedPreconditioner() {}

  /** Takes this rank's share of A. */
  static BandedSolver of(DriftGrid grid, double[] weights, DriftPrior prior, int[] jumps) {
    double[] whole = grid.slice().join(weights);
    int longestGap = longestGap(whole);
    double meanWeight = Vectors.sum(whole) / grid.acceptedCount();
    BandedFit.Best best = BandedFit.of(prior, meanWeight, whole.length, longestGap);
    double allowed = whole.length < LONG_GRID ? MAX_SPREAD_ALONE : MAX_SPREAD_ALONE_IF_LONG;
    // A constant term is wrong at the frequencies below its fit, which the spread does not show.
    boolean poor = best.spread() > allowed || best.fit().constant() > 0;
    List<BandedFit> fits =
        poor && whole.length >= LEAST_LENGTH_FOR_SUM
            ? BandedSum.of(prior, meanWeight, whole.length, longestGap, best)
            : List.of(best.fit());
    return new BandedSolver(grid.slice(), whole, fits, jumps);
  }

  private static int longestGap(double[] weights) {
    int longest = 0;
    for (int j = 0, gap = 0; j < weights.length; j++) {
      gap = weights[j] > 0 ? 0 : gap + 1;
      longest = Math.max(longest, gap);
    }
    return longest;
  }
}
