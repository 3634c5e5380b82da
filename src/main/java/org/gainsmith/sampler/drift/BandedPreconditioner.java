package org.gainsmith.sampler.drift;

import java.util.List;
import org.gainsmith.numerics.Vectors;

/**
 * Stands in for (A + G⁻¹)⁻¹ by the inverse of one band matrix, or by the sum of a few where the
 * power law is too far from a polynomial in the second difference.
 */
final class BandedPreconditioner {
  /** Up to this misfit one matrix needs about 12 iterations, and a sum would not repay its cost. */
  private static final double MAX_SPREAD_ALONE = 3.5;

  /** On shorter grids, fitting a sum takes longer than the iterations that it saves. */
  private static final int LEAST_LENGTH_FOR_SUM = 2000;

  private final List<BandedSolver> solvers;
  private final double[] term;

  BandedPreconditioner(DriftGrid grid, double[] weights, DriftPrior prior, int[] jumps) {
    double[] whole = grid.slice().join(weights);
    int longestGap = longestGap(whole);
    double meanWeight = Vectors.sum(whole) / grid.acceptedCount();
    BandedFit.Best best = BandedFit.of(prior, meanWeight, whole.length, longestGap);
    // A constant term is wrong at the frequencies below its fit, which the spread does not show.
    boolean poor = best.spread() > MAX_SPREAD_ALONE || best.fit().constant() > 0;
    List<BandedFit> fits =
        poor && whole.length >= LEAST_LENGTH_FOR_SUM
            ? BandedSum.of(prior, meanWeight, whole.length, longestGap, best)
            : List.of(best.fit());
    solvers = fits.stream().map(fit -> new BandedSolver(grid.slice(), whole, fit, jumps)).toList();
    term = new double[solvers.size() > 1 ? weights.length + jumps.length : 0];
  }

  private static int longestGap(double[] weights) {
    int longest = 0;
    for (int j = 0, gap = 0; j < weights.length; j++) {
      gap = weights[j] > 0 ? 0 : gap + 1;
      longest = Math.max(longest, gap);
    }
    return longest;
  }

  /** Works on a sliced vector followed by the steps. */
  void apply(double[] rhs, double[] result) {
    solvers.get(0).apply(rhs, result);
    for (BandedSolver solver : solvers.subList(1, solvers.size())) {
      solver.apply(rhs, term);
      Vectors.addScaled(result, 1, term);
    }
  }
}
