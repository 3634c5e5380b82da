package org.gainsmith.sampler.jumps;

import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Finds PIDs whose raw gain stands far above, or far below, its neighbours on both sides. Left in,
 * such a glitch would be fitted as a pair of jumps.
 */
final class WildPids {
  private static final double THRESHOLD_SIGMA = 3.5;

  /** The median of |x| for a unit Gaussian. */
  private static final double MEDIAN_DEVIATION = 0.6745;

  /** The second neighbour, so that two wild PIDs in a row do not vouch for each other. */
  private static final int[] NEIGHBOURS = {-3, -2, 2, 3};

  private WildPids() {}

  /** The weights, with those of wild PIDs set to zero. */
  static double[] removed(double[] weights, double[] projections) {
    int[] at = IntStream.range(0, weights.length).filter(j -> weights[j] > 0).toArray();
    double[] gains = IntStream.of(at).mapToDouble(j -> projections[j] / weights[j]).toArray();
    int reach = NEIGHBOURS[NEIGHBOURS.length - 1];
    double[] kept = weights.clone();
    if (at.length <= 2 * reach) {
      return kept;
    }
    double[] changes =
        IntStream.range(reach, at.length)
            .mapToDouble(i -> Math.abs(gains[i] - gains[i - reach]))
            .toArray();
    double roughness = StatUtils.percentile(changes, 50) / MEDIAN_DEVIATION;
    for (int i = reach; i < at.length - reach; i++) {
      int votes = 0;
      for (int offset : NEIGHBOURS) {
        double noise = Math.sqrt(1 / weights[at[i]] + 1 / weights[at[i + offset]]);
        double excess = gains[i] - gains[i + offset];
        if (Math.abs(excess) > THRESHOLD_SIGMA * Math.max(noise, roughness)) {
          votes += excess > 0 ? 1 : -1;
        }
      }
      if (Math.abs(votes) == NEIGHBOURS.length) {
        kept[at[i]] = 0;
      }
    }
    return kept;
  }
}
