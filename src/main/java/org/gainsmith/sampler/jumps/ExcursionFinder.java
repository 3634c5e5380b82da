package org.gainsmith.sampler.jumps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.gainsmith.numerics.Vectors;

/**
 * Finds short blocks of PIDs whose gain leaves the trend and comes back. Left in, such a block
 * would be smoothed away, and would make the learnt prior rough for all the other PIDs.
 *
 * <p>Candidates come from medians, which neither excursions nor jumps can pull. Each is then tested
 * against a trend that was fitted without any of them. A block is an array of positions.
 */
final class ExcursionFinder {
  private static final int LONGEST = 8;

  /** At an end of the mission, anything longer is a jump. */
  private static final int LONGEST_AT_END = 2;

  /** A block is compared with the median of this many PIDs on each side. */
  private static final int SIDE = 7;

  private static final double CANDIDATE_SIGMAS = 3.5;
  private static final double FALSE_ALARMS_PER_DETECTOR = 1e-3;

  /** A PID beside an excursion joins it if it departs the same way by this much. */
  private static final double TAIL_SIGMAS = 2;

  /** The median of |x| for a unit Gaussian. */
  private static final double MEDIAN_DEVIATION = 0.6745;

  /** Blocks hide their neighbours, so the search is repeated without them, at most this often. */
  private static final int PASSES = 4;

  /** The used PIDs from {@code from} to before {@code to}, counted among themselves. */
  private record Candidate(int from, int to, double sigmas) {}

  private final int[] used;
  private final double[] gains;
  private final double[] weightBefore;
  private final double[] momentBefore;

  /**
   * Element i is the median of the {@link #SIDE} used PIDs before number i, or of those there are.
   */
  private final double[] medianBefore;

  private ExcursionFinder(RawGains raw) {
    used = raw.used();
    gains = IntStream.of(used).mapToDouble(j -> raw.gains()[j]).toArray();
    weightBefore = new double[used.length + 1];
    momentBefore = new double[used.length + 1];
    for (int i = 0; i < used.length; i++) {
      weightBefore[i + 1] = weightBefore[i] + raw.weights()[used[i]];
      momentBefore[i + 1] = momentBefore[i] + raw.weights()[used[i]] * gains[i];
    }
    medianBefore = new double[used.length + SIDE];
    for (int i = 1; i < medianBefore.length; i++) {
      double[] side = Arrays.copyOfRange(gains, Math.max(0, i - SIDE), Math.min(used.length, i));
      Arrays.sort(side);
      medianBefore[i] = (side[side.length / 2] + side[(side.length - 1) / 2]) / 2;
    }
  }

  /** Blocks that stand out from both sides. */
  static List<int[]> candidates(RawGains raw) {
    List<int[]> blocks = new ArrayList<>();
    for (int pass = 0; pass < PASSES; pass++) {
      RawGains rest = raw.without(blocks);
      if (rest.used().length < JumpFinder.MIN_ACCEPTED
          || !blocks.addAll(new ExcursionFinder(rest).best())) {
        break;
      }
    }
    return blocks;
  }

  private List<int[]> best() {
    List<Candidate> all = new ArrayList<>();
    for (int length = 1; length <= Math.min(LONGEST, used.length / LONGEST); length++) {
      double roughness = roughness(length);
      for (int from = 0; from + length <= used.length; from++) {
        double sigmas = sigmas(from, from + length, roughness);
        if (sigmas > CANDIDATE_SIGMAS) {
          all.add(new Candidate(from, from + length, sigmas));
        }
      }
    }
    all.sort(Comparator.comparingDouble(Candidate::sigmas).reversed());
    boolean[] spoilt = new boolean[used.length];
    List<int[]> blocks = new ArrayList<>();
    for (Candidate one : all) {
      if (IntStream.range(one.from, one.to).noneMatch(i -> spoilt[i])) {
        // Its neighbours were judged against medians that it is part of; they wait for the next
        // pass.
        Arrays.fill(
            spoilt, Math.max(0, one.from - SIDE), Math.min(used.length, one.to + SIDE), true);
        blocks.add(Arrays.copyOfRange(used, one.from, one.to));
      }
    }
    return blocks;
  }

  /** The usual difference between a block of this length and the PIDs before it. */
  private double roughness(int length) {
    double[] differences =
        IntStream.rangeClosed(SIDE, used.length - length)
            .mapToDouble(from -> Math.abs(mean(from, from + length) - medianBefore[from]))
            .toArray();
    return StatUtils.percentile(differences, 50) / MEDIAN_DEVIATION;
  }

  /** How far a block stands from the nearer of its two sides. */
  private double sigmas(int from, int to, double roughness) {
    double left =
        from == 0
            ? Double.NaN
            : against(from, to, Math.max(0, from - SIDE), from, medianBefore[from], roughness);
    double right =
        to == used.length
            ? Double.NaN
            : against(
                from, to, to, Math.min(used.length, to + SIDE), medianBefore[to + SIDE], roughness);
    if (from == 0 || to == used.length) {
      return to - from > LONGEST_AT_END ? 0 : Math.abs(from == 0 ? right : left);
    }
    // Between its sides lies a block that spans a jump, or a single PID during which one came.
    return left * right > 0 || to - from == 1 ? Math.min(Math.abs(left), Math.abs(right)) : 0;
  }

  private double against(
      int from, int to, int sideFrom, int sideTo, double median, double roughness) {
    double variance = 1 / weight(from, to) + Math.PI / 2 / weight(sideFrom, sideTo);
    return (mean(from, to) - median) / Math.max(Math.sqrt(variance), roughness);
  }

  private double weight(int from, int to) {
    return weightBefore[to] - weightBefore[from];
  }

  private double mean(int from, int to) {
    return (momentBefore[to] - momentBefore[from]) / weight(from, to);
  }

  /**
   * The candidates that the trend cannot explain, each with its tails.
   *
   * @param filter gives all the candidates no weight
   * @param varianceFactor by which the trend's model scales all variances
   */
  static List<int[]> confirmed(
      RawGains raw, List<int[]> candidates, TrendFilter filter, double varianceFactor) {
    double threshold = 2 * Math.log(raw.used().length / FALSE_ALARMS_PER_DETECTOR);
    RawGains residuals = raw.less(filter.trend(raw.gains()));
    List<int[]> blocks = new ArrayList<>();
    for (int[] block : candidates) {
      double weight = IntStream.of(block).mapToDouble(j -> raw.weights()[j]).sum();
      double[] shares = new double[raw.length()];
      IntStream.of(block).forEach(j -> shares[j] = raw.weights()[j] / weight);
      double size = Vectors.dot(shares, residuals.gains());
      if (size * size
          > threshold * varianceFactor * (1 / weight + filter.varianceOfTrend(shares))) {
        double least = TAIL_SIGMAS * Math.sqrt(varianceFactor);
        blocks.add(
            withTails(
                block,
                j -> Math.signum(size) * residuals.gains()[j] * Math.sqrt(raw.weights()[j]) > least,
                raw.length()));
      }
    }
    return blocks;
  }

  private static int[] withTails(int[] block, IntPredicate departs, int length) {
    IntStream.Builder all = IntStream.builder();
    IntStream.of(block).forEach(all);
    for (int direction : new int[] {-1, 1}) {
      int edge = block[direction < 0 ? 0 : block.length - 1];
      IntStream.iterate(
              edge + direction, j -> j >= 0 && j < length && departs.test(j), j -> j + direction)
          .limit(LONGEST)
          .forEach(all);
    }
    return all.build().sorted().toArray();
  }
}
