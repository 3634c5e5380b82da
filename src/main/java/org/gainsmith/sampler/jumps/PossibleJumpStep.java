package org.gainsmith.sampler.jumps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.sliced.Slice;
import org.gainsmith.sampler.drift.Drift;
import org.gainsmith.sampler.drift.DriftData;
import org.gainsmith.sampler.drift.DriftGrid;
import org.gainsmith.sampler.drift.DriftPrior;
import org.gainsmith.sampler.drift.DriftSystem;
import org.gainsmith.sampler.drift.GainEvents.JumpRange;
import org.gainsmith.sampler.drift.GainEvents.PossibleJump;

/**
 * Draws whether each possible jump is there, and if so its place and size. The gains beside it then
 * carry both answers, in proportion to their probabilities.
 *
 * <p>Given the smooth drift the answer would never change, since without the jump that drift bends
 * to take its place. So the draw is along u_m = S_m − h, where S_m is a unit step at position m
 * less its mean, and h is what the rest of the drift would make of such a step. Along u_m the log
 * posterior is B_m·s − Q_m·s²/2 in the size s, which can be integrated against its Gaussian prior.
 */
public record PossibleJumpStep(DriftGrid grid, DriftData data, DriftPrior prior) {
  /** The prior expects this many jumps in each detector that are too small to be certain. */
  static final double EXPECTED_JUMPS = 0.2;

  /** The posterior of the size at one position, and its log odds against no jump. */
  private record Size(double mean, double precision, double logOdds) {}

  /** Takes the drift's conditional under this prior. */
  public Drift draw(Drift current, DriftSystem system, RandomStream random) {
    Drift drift = current;
    for (int i = 0; i < current.events().possibleJumps().size(); i++) {
      drift = draw(drift, i, system, random);
    }
    return drift;
  }

  private Drift draw(Drift drift, int index, DriftSystem system, RandomStream random) {
    PossibleJump old = drift.events().possibleJumps().get(index);
    JumpRange range = old.range();
    double[] weighted = centredStep(range.found());
    Arrays.setAll(weighted, j -> weighted[j] * data.weights()[j]);
    Drift mimic = system.response(weighted);
    PossibleJump absent = new PossibleJump(range, range.found(), 0);
    Drift without =
        moved(drift, mimic, old.position(), -old.size())
            .withEvents(drift.events().withPossibleJump(index, absent));
    List<Size> sizes = sizes(without, mimic, range);
    double highest = Math.max(0, sizes.stream().mapToDouble(Size::logOdds).max().orElseThrow());
    double[] odds =
        DoubleStream.concat(sizes.stream().mapToDouble(Size::logOdds), DoubleStream.of(0))
            .map(log -> Math.exp(log - highest))
            .toArray();
    int choice = JumpStep.pick(odds, random.nextDouble());
    if (choice == sizes.size()) {
      return without;
    }
    Size size = sizes.get(choice);
    PossibleJump drawn =
        new PossibleJump(
            range,
            range.first() + choice,
            size.mean + random.nextGaussian() / Math.sqrt(size.precision));
    return moved(without, mimic, drawn.position(), drawn.size())
        .withEvents(drift.events().withPossibleJump(index, drawn));
  }

  /** For each position of the range, from a drift that lacks this jump. */
  private List<Size> sizes(Drift without, Drift mimic, JumpRange range) {
    Slice slice = grid.slice();
    double[] weights = slice.join(data.weights());
    double[] gradient = slice.join(data.gradient(without.values()));
    double[] h = slice.join(mimic.values());
    double[] weightedH = new double[h.length];
    Arrays.setAll(weightedH, j -> weights[j] * h[j]);
    double[] bent = mimic.smoothPart(grid);
    double[] priorTimesH = bent.clone();
    prior.applyPrecision(priorTimesH);
    double slope =
        slice.group().sum(Vectors.dot(priorTimesH, without.smoothPart(grid)))
            - Vectors.dot(h, gradient);
    double curvature =
        slice.group().sum(Vectors.dot(priorTimesH, bent)) + Vectors.dot(h, weightedH);
    double[] gradientAfter = sumsAfter(gradient);
    double[] weightAfter = sumsAfter(weights);
    double[] weightedHAfter = sumsAfter(weightedH);
    double priorVariance = range.sizeSigma() * range.sizeSigma();
    List<Size> sizes = new ArrayList<>();
    for (int m = range.first(); m <= range.last(); m++) {
      double mean = meanOfStep(m);
      double b = slope + gradientAfter[m] - mean * gradientAfter[0];
      double q =
          curvature
              + weightAfter[m] * (1 - 2 * mean)
              + mean * mean * weightAfter[0]
              - 2 * (weightedHAfter[m] - mean * weightedHAfter[0]);
      double precision = Math.max(0, q) + 1 / priorVariance;
      double logOdds =
          Math.log(EXPECTED_JUMPS / grid.length())
              + (b * b / precision - Math.log(precision * priorVariance)) / 2;
      sizes.add(new Size(b / precision, precision, logOdds));
    }
    return sizes;
  }

  /** δ + size·u at this position. */
  private Drift moved(Drift drift, Drift mimic, int position, double size) {
    double[] direction = Vectors.plusScaled(centredStep(position), -1, mimic.values());
    return new Drift(
        Vectors.plusScaled(drift.values(), size, direction),
        drift.jumps(),
        Vectors.plusScaled(drift.steps(), -size, mimic.steps()));
  }

  /** This rank's share of S_m. */
  private double[] centredStep(int position) {
    double[] step = new double[grid.slice().size()];
    Arrays.fill(step, -meanOfStep(position));
    grid.addSteps(step, new int[] {position}, new double[] {1}, 1);
    return step;
  }

  private double meanOfStep(int position) {
    return 1 - (double) grid.acceptedBefore(position) / grid.acceptedCount();
  }

  private static double[] sumsAfter(double[] series) {
    double[] sums = series.clone();
    for (int j = sums.length - 2; j >= 0; j--) {
      sums[j] += sums[j + 1];
    }
    return sums;
  }
}
