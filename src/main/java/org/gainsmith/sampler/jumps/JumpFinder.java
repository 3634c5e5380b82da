package org.gainsmith.sampler.jumps;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gainsmith.sampler.drift.DriftGrid;

/**
 * Finds steps in a detector's raw gains. The smoothness is always fitted to the data ({@link
 * TrendModel}), so that drifts rougher than the user's prior are not taken for jumps.
 *
 * <p>A jump is kept if it lowers −2 ln L by 2 ln(n/10⁻⁴), with the smoothness fitted with and
 * without it. Jumps hide each other by making the fit rough, so weaker candidates are first let in.
 */
public final class JumpFinder {
  private static final double FALSE_ALARMS_PER_DETECTOR = 1e-4;
  private static final double CANDIDATE_SHARE = 0.4;
  private static final int MAX_JUMPS = 100;

  /** With fewer accepted PIDs between two jumps, a glitch would count as a pair of them. */
  private static final int MIN_ACCEPTED_BETWEEN = 3;

  private static final int MIN_ACCEPTED = 16;

  private JumpFinder() {}

  /** The listed positions that have accepted data between them and on both sides, ascending. */
  public static int[] usable(DriftGrid grid, int[] listed) {
    IntStream.Builder kept = IntStream.builder();
    int previous = 0;
    for (int position : Arrays.stream(listed).sorted().toArray()) {
      int before = grid.acceptedBefore(Math.max(0, Math.min(grid.length(), position)));
      if (before > previous && before < grid.acceptedCount()) {
        kept.add(position);
        previous = before;
      }
    }
    return kept.build().toArray();
  }

  /** Returns the listed positions and the found ones, ascending. */
  public static int[] find(DriftGrid grid, TrendModel trend, int[] listed) {
    if (grid.acceptedCount() < MIN_ACCEPTED) {
      return listed;
    }
    double threshold = 2 * Math.log(grid.acceptedCount() / FALSE_ALARMS_PER_DETECTOR);
    int[] jumps = listed;
    TrendModel.Fit fit = trend.fit(jumps);
    boolean fresh = true;
    while (jumps.length < listed.length + MAX_JUMPS) {
      Candidate best = best(grid, trend, fit, jumps);
      // Refitting is the costly part, so clear jumps are let in without it.
      if (!fresh && best.score() < threshold) {
        fit = trend.refit(fit, jumps);
        fresh = true;
      } else if (best.score() > CANDIDATE_SHARE * threshold) {
        jumps = with(jumps, best.position());
        fresh = false;
      } else {
        break;
      }
    }
    for (int jump : jumps.clone()) {
      if (Arrays.binarySearch(listed, jump) < 0) {
        int[] others = Arrays.stream(jumps).filter(other -> other != jump).toArray();
        // Put back where it fits best, now that the smoothness and the other jumps are known.
        Candidate again = best(grid, trend, fit, others);
        if (again.score() > 10 * threshold) {
          jumps = with(others, again.position());
          continue;
        }
        TrendModel.Fit without = trend.refit(fit, others);
        if (without.deviance() - fit.deviance() < threshold) {
          jumps = others;
          fit = without;
        }
      }
    }
    return jumps;
  }

  private record Candidate(int position, double score) {}

  private static Candidate best(DriftGrid grid, TrendModel trend, TrendModel.Fit fit, int[] jumps) {
    double[] scores = trend.stepScores(fit, jumps);
    Candidate best = new Candidate(0, 0);
    for (int stretch = 0; stretch <= jumps.length; stretch++) {
      int first = stretch == 0 ? 0 : jumps[stretch - 1];
      int end = stretch == jumps.length ? grid.length() : jumps[stretch];
      for (int j = first + 1; j < end; j++) {
        int before = grid.acceptedBefore(j);
        int room = Math.min(before - grid.acceptedBefore(first), grid.acceptedBefore(end) - before);
        // Within a gap all positions are alike; the first accepted PID after it stands for them.
        if (grid.accepted(j) && room >= MIN_ACCEPTED_BETWEEN && scores[j] > best.score()) {
          best = new Candidate(j, scores[j]);
        }
      }
    }
    return best;
  }

  private static int[] with(int[] jumps, int position) {
    return IntStream.concat(Arrays.stream(jumps), IntStream.of(position)).sorted().toArray();
  }
}
