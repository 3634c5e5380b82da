package org.gainsmith.sampler.jumps;

import java.util.Arrays;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.sliced.Slice;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.drift.DriftGrid;

/**
 * Draws where each found jump lies, given its size and the smooth drift. A noisy PID beside a jump
 * may belong to either side, and its error bar must say so.
 *
 * <p>Moving a step of size s over some PIDs changes δ by ±s there, and by a constant everywhere
 * that restores the zero sum. The prior does not see either change.
 *
 * @param first the least position that each jump may take
 * @param last the greatest; equal to the first for a jump that the user listed
 */
public record JumpStep(int[] first, int[] last) {
  private static final int REACH_ACCEPTED_PIDS = 64;

  /** Windows around the jumps that leave at least one accepted PID between any two. */
  public static JumpStep around(DriftGrid grid, int[] jumps, int[] listed) {
    int[] first = jumps.clone();
    int[] last = jumps.clone();
    for (int i = 0; i < jumps.length; i++) {
      if (Arrays.binarySearch(listed, jumps[i]) >= 0) {
        continue;
      }
      int here = grid.acceptedBefore(jumps[i]);
      int before = i == 0 ? 0 : grid.acceptedBefore(jumps[i - 1]);
      int after = i + 1 == jumps.length ? grid.acceptedCount() : grid.acceptedBefore(jumps[i + 1]);
      int least = here - Math.min(REACH_ACCEPTED_PIDS, (here - before - 1) / 2);
      int most = here + Math.min(REACH_ACCEPTED_PIDS, (after - here - 1) / 2);
      while (grid.acceptedBefore(first[i] - 1) >= least) {
        first[i]--;
      }
      while (grid.acceptedBefore(last[i] + 1) <= most) {
        last[i]++;
      }
    }
    return new JumpStep(first, last);
  }

  public Drift draw(DriftGrid grid, DriftData data, Drift current, RandomStream random) {
    Drift drift = current;
    for (int i = 0; i < first.length; i++) {
      if (first[i] < last[i]) {
        int position = first[i] + pick(probabilities(grid, data, drift, i), random.nextDouble());
        drift = position == drift.jumps()[i] ? drift : moved(grid, drift, i, position);
      }
    }
    return drift;
  }

  /** The conditional of jump i over its window, not normalised. */
  double[] probabilities(DriftGrid grid, DriftData data, Drift drift, int i) {
    Slice slice = grid.slice();
    double[] gradient = data.gradient(drift.values());
    int width = last[i] - first[i];
    // Gradient and weight of each PID in the window, and then of the whole grid.
    double[] sums = new double[2 * width + 2];
    for (int j = slice.clamp(first[i]); j < slice.clamp(last[i]); j++) {
      sums[2 * (slice.from() + j - first[i])] = gradient[j];
      sums[2 * (slice.from() + j - first[i]) + 1] = data.weights()[j];
    }
    sums[2 * width] = Vectors.sum(gradient);
    sums[2 * width + 1] = Vectors.sum(data.weights());
    slice.group().sum(sums);
    double[] gradientBefore = new double[width + 1];
    double[] weightBefore = new double[width + 1];
    for (int m = 0; m < width; m++) {
      gradientBefore[m + 1] = gradientBefore[m] + sums[2 * m];
      weightBefore[m + 1] = weightBefore[m] + sums[2 * m + 1];
    }
    int now = drift.jumps()[i] - first[i];
    double step = drift.steps()[i];
    double[] logs = new double[width + 1];
    for (int m = 0; m <= width; m++) {
      int crossed = grid.acceptedBefore(first[i] + m) - grid.acceptedBefore(first[i] + now);
      double shift = step * crossed / grid.acceptedCount();
      double weight = weightBefore[m] - weightBefore[now];
      logs[m] =
          shift * sums[2 * width]
              - step * (gradientBefore[m] - gradientBefore[now])
              - (step * step * Math.abs(weight) + shift * shift * sums[2 * width + 1]) / 2
              + step * shift * weight;
    }
    double highest = Arrays.stream(logs).max().orElseThrow();
    return Arrays.stream(logs).map(log -> Math.exp(log - highest)).toArray();
  }

  static Drift moved(DriftGrid grid, Drift drift, int i, int position) {
    int[] jumps = drift.jumps().clone();
    jumps[i] = position;
    double[] values = drift.smoothPart(grid);
    grid.addSteps(values, jumps, drift.steps(), 1);
    drift.events().addTo(grid, values, 1);
    grid.centre(values);
    return new Drift(values, jumps, drift.steps(), drift.events());
  }

  static int pick(double[] weights, double uniform) {
    double remaining = uniform * Vectors.sum(weights);
    int index = 0;
    while (index < weights.length - 1 && remaining >= weights[index]) {
      remaining -= weights[index++];
    }
    return index;
  }
}
