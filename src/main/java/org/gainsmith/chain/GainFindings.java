package org.gainsmith.chain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.sampler.ArrayNames;

/**
 * What a run found in one detector's gain, beside its drift and its certain jumps.
 *
 * @param possibleJumps those that the chain did not rule out
 */
public record GainFindings(
    List<PossibleJump> possibleJumps, List<Excursion> excursions, List<Period> periods) {
  /** A less probable jump still counts in the error bars, but is not worth a user's attention. */
  private static final double LEAST_PROBABILITY = 0.05;

  /**
   * A step that may or may not be there.
   *
   * @param pid the first PID after it: the median of the draws that have it
   * @param size a fraction of the mean gain, over those draws
   */
  public record PossibleJump(int pid, double probability, Estimate size) {}

  /** Consecutive PIDs whose gains rest on their own data alone. */
  public record Excursion(int firstPid, int lastPid) {}

  /** A periodic part of the gain; its rms is a fraction of the mean gain. */
  public record Period(double pids, Estimate rms) {}

  /** By detector number. */
  static List<GainFindings> of(Results results) {
    StoredRun run = results.run();
    Iterator<double[]> sizes = draws(run, ArrayNames.POSSIBLE_JUMP_SIZE).iterator();
    Iterator<double[]> pids = draws(run, ArrayNames.POSSIBLE_JUMP_PID).iterator();
    Iterator<Series> lines = results.series(ArrayNames.PRIOR_LINE_RMS).iterator();
    List<GainFindings> all = new ArrayList<>();
    for (DetectorInfo detector : run.description().detectors()) {
      List<PossibleJump> jumps = new ArrayList<>();
      for (int left = run.setup(detector, ArrayNames.POSSIBLE_JUMPS).length; left > 0; left--) {
        possibleJump(sizes.next(), pids.next()).ifPresent(jumps::add);
      }
      List<Period> periods = new ArrayList<>();
      for (double frequency : run.setup(detector, ArrayNames.LINE_FREQUENCIES)) {
        periods.add(new Period(1 / frequency, lines.next().estimate()));
      }
      all.add(
          new GainFindings(jumps, excursions(run.setup(detector, ArrayNames.EXCURSIONS)), periods));
    }
    return all;
  }

  /** For each element of a quantity, all chains' draws after the burn-in. */
  private static List<double[]> draws(StoredRun run, String name) {
    return run.description().quantities().stream()
        .filter(quantity -> quantity.name().equals(name))
        .flatMap(quantity -> Arrays.stream(run.read(quantity)))
        .map(
            chains ->
                Arrays.stream(chains)
                    .flatMapToDouble(chain -> Arrays.stream(chain).skip(run.skipped()))
                    .toArray())
        .toList();
  }

  private static Optional<PossibleJump> possibleJump(double[] sizes, double[] pids) {
    int[] present = IntStream.range(0, sizes.length).filter(i -> sizes[i] != 0).toArray();
    double probability = (double) present.length / sizes.length;
    if (!(probability >= LEAST_PROBABILITY)) {
      return Optional.empty();
    }
    double[] places = IntStream.of(present).mapToDouble(i -> pids[i]).sorted().toArray();
    Estimate size =
        Estimate.of(new double[][] {IntStream.of(present).mapToDouble(i -> sizes[i]).toArray()});
    return Optional.of(new PossibleJump((int) places[places.length / 2], probability, size));
  }

  private static List<Excursion> excursions(double[] pids) {
    List<Excursion> ranges = new ArrayList<>();
    for (int first = 0, last = 0; last < pids.length; last++) {
      if (last + 1 == pids.length || pids[last + 1] > pids[last] + 1) {
        ranges.add(new Excursion((int) pids[first], (int) pids[last]));
        first = last + 1;
      }
    }
    return ranges;
  }
}
