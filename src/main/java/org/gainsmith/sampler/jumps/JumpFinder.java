package org.gainsmith.sampler.jumps;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gainsmith.sampler.drift.DriftGrid;

/**
 * Finds steps in a detector's raw gains. The smoothness is always fitted to the data ({@link
 * TrendModel}), so that drifts rougher than the user's prior are not taken for jumps.
 *
 * <p>A jump is certain if it lowers −2 ln L by 2 ln(n/10⁻⁴), with the smoothness fitted with and
 * without it, and possible if by 2 ln(n/0.03). Jumps hide each other by making the fit rough, so
 * weaker candidates are first let in.
 */
public final class JumpFinder {
  private static final double FALSE_ALARMS_PER_DETECTOR = 1e-4;
  private static final double FALSE_POSSIBLE_PER_DETECTOR = 0.03;
  private static final double CANDIDATE_SHARE = 0.4;
  private static final int MAX_JUMPS = 100;

  /** With fewer accepted PIDs between two jumps, a glitch would count as a pair of them. */
  private static final int MIN_ACCEPTED_BETWEEN = 3;

  static final int MIN_ACCEPTED = 16;

  /**
   * Ascending positions of jumps, and the smoothness that goes with them.
   *
   * @param all the listed jumps, the certain ones and the possible ones
   */
  record Found(int[] all, int[] possible, TrendModel.Fit fit) {
    int[] certain() {
      return Arrays.stream(all).filter(jump -> Arrays.binarySearch(possible, jump) < 0).toArray();
    }
  }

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

  static Found find(TrendModel trend, int[] listed) {
    Found listedOnly = new Found(listed, new int[0], trend.fit(listed));
    return trend.usedBefore(trend.length()) < MIN_ACCEPTED
        ? listedOnly
        : judge(trend, admit(trend, listedOnly), listed);
  }

  private static double threshold(TrendModel trend, double falseAlarms) {
    return 2 * Math.log(trend.usedBefore(trend.length()) / falseAlarms);
  }

  /** Adds the best candidate for as long as one is promising. */
  private static Found admit(TrendModel trend, Found start) {
    double threshold = threshold(trend, FALSE_ALARMS_PER_DETECTOR);
    int[] jumps = start.all;
    TrendModel.Fit fit = start.fit;
    boolean fresh = true;
    while (jumps.length < start.all.length + MAX_JUMPS) {
      Candidate best = best(trend, fit, jumps);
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
    return new Found(jumps, new int[0], fresh ? fit : trend.refit(fit, jumps));
  }

  /** Takes each candidate out in turn, and sees how much worse the fit becomes. */
  private static Found judge(TrendModel trend, Found candidates, int[] listed) {
    double threshold = threshold(trend, FALSE_ALARMS_PER_DETECTOR);
    int[] jumps = candidates.all;
    int[] possible = {};
    TrendModel.Fit fit = candidates.fit;
    for (int jump : candidates.all) {
      if (Arrays.binarySearch(listed, jump) >= 0) {
        continue;
      }
      int[] others = Arrays.stream(jumps).filter(other -> other != jump).toArray();
      // Put back where it fits best, now that the smoothness and the other jumps are known.
      Candidate again = best(trend, fit, others);
      if (again.score() > 10 * threshold) {
        jumps = with(others, again.position());
        fit = again.position() == jump ? fit : trend.refit(fit, jumps);
        continue;
      }
      TrendModel.Fit without = trend.refit(fit, others);
      double improvement = without.deviance() - fit.deviance();
      if (improvement < threshold(trend, FALSE_POSSIBLE_PER_DETECTOR)) {
        jumps = others;
        fit = without;
      } else if (improvement < threshold) {
        possible = with(possible, jump);
      }
    }
    return new Found(jumps, possible, fit);
  }

  private record Candidate(int position, double score) {}

  private static Candidate best(TrendModel trend, TrendModel.Fit fit, int[] jumps) {
    double[] scores = trend.stepScores(fit, jumps);
    Candidate best = new Candidate(0, 0);
    for (int stretch = 0; stretch <= jumps.length; stretch++) {
      int first = stretch == 0 ? 0 : jumps[stretch - 1];
      int end = stretch == jumps.length ? trend.length() : jumps[stretch];
      for (int j = first + 1; j < end; j++) {
        int before = trend.usedBefore(j);
        int room = Math.min(before - trend.usedBefore(first), trend.usedBefore(end) - before);
        // Within a gap all positions are alike; the first PID after it stands for them.
        boolean used = trend.usedBefore(j + 1) > before;
        if (used && room >= MIN_ACCEPTED_BETWEEN && scores[j] > best.score()) {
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
