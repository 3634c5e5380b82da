package org.gainsmith.run.maps;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.Pipeline;
import org.gainsmith.reduction.ReductionProgress;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.signal.Template;
import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.ScanSource;

/**
 * Streams a band's data once more, calibrates them with a solution, and bins them into maps. Each
 * rank takes a slice of the tasks, which are a few PIDs each, and after a round of them sends its
 * sums to the pixels' owners.
 */
public final class MapPass {
  /**
   * Several ranks meet after at most this many tasks each, and each meeting waits for the slowest.
   * The rounds set the order of the sums, so they must not depend on the number of threads.
   */
  private static final int LONGEST_ROUND = 16;

  /** A shorter pass has shorter rounds, so that it still reports its progress this often. */
  private static final int LEAST_ROUNDS = 8;

  /** A rank also sends its sums once it holds this many pixels, which take 18 MB. */
  private static final int MOST_PIXELS_TO_SEND = 1 << 17;

  /** In the messages of tasks that are done ahead of their round: 32 MB. */
  private static final int MOST_NUMBERS_AHEAD = 1 << 22;

  private final BandInput band;
  private final ScanSource source;
  private final int[] pids;
  private final BandSolution solution;
  private final Healpix grid;
  private final Optional<Path> todFolder;

  /**
   * Sets up a pass.
   *
   * @param nside of the maps; that of the pointing is taken if it is lower
   * @param todFolder where to write the calibrated samples, if they are wanted
   */
  public MapPass(BandInput band, BandSolution solution, int nside, Optional<Path> todFolder) {
    this.band = band;
    this.source = band.source();
    this.pids = source.pids();
    this.solution = solution;
    this.grid = new Healpix(Math.min(nside, source.nside()));
    this.todFolder = todFolder;
    if (solution.gains().length != source.detectors().size()
        || Arrays.stream(solution.gains()).anyMatch(gains -> gains.length != pids.length)) {
      throw new IllegalArgumentException("there must be a gain for each detector and listed PID");
    }
  }

  /** Collective. Returns empty if {@code stop} turned true on any rank before the end. */
  public Optional<BinnedMaps> run(
      Communicator world, int threads, ReductionProgress progress, BooleanSupplier stop) {
    return run(world, threads, progress, stop, Optional.empty());
  }

  /** The same, going on from a checkpoint, which it keeps up to date and saves when it stops. */
  public Optional<BinnedMaps> run(
      Communicator world,
      int threads,
      ReductionProgress progress,
      BooleanSupplier stop,
      Optional<MapCheckpoint> checkpoint) {
    double[] solarKelvin =
        band.templates().stream()
            .filter(template -> template.kind() == Template.Kind.SOLAR_DIPOLE)
            .mapToDouble(solution::amplitude)
            .toArray();
    BinnedMaps maps = new BinnedMaps(grid, world, solarKelvin);
    // A PID's file holds all detectors; otherwise only one sky map need be in memory at a time.
    List<List<int[]>> passes =
        todFolder.isPresent()
            ? List.of(band.skyGroups())
            : band.skyGroups().stream().map(List::of).toList();
    Rounds rounds = new Rounds(maps, world, passes.size(), progress, checkpoint);
    for (int pass = 0; pass < passes.size(); pass++) {
      List<MapSignal> signals =
          passes.get(pass).stream().map(group -> MapSignal.load(band, group, solution)).toList();
      signals.forEach(signal -> maps.note(signal.model()));
      if (!rounds.complete(pass, signals, threads, stop)) {
        return Optional.empty();
      }
    }
    return Optional.of(maps);
  }

  private int tasksPerPass() {
    return -Math.floorDiv(-pids.length, TaskBinner.PIDS_PER_TASK);
  }

  /** The ranks' way through the tasks, which are numbered on from one pass to the next. */
  private final class Rounds {
    private final BinnedMaps maps;
    private final Communicator world;
    private final int passes;
    private final ReductionProgress progress;
    private final Optional<MapCheckpoint> checkpoint;
    private final BitSet done;
    private final PixelRows unsent = new PixelRows();
    private int saved;

    Rounds(
        BinnedMaps maps,
        Communicator world,
        int passes,
        ReductionProgress progress,
        Optional<MapCheckpoint> checkpoint) {
      this.maps = maps;
      this.world = world;
      this.passes = passes;
      this.progress = progress;
      this.checkpoint = checkpoint;
      done = checkpoint.map(own -> own.restore(maps, world, progress::warn)).orElse(new BitSet());
      saved = done.cardinality();
      report();
    }

    /** Does what is left of a pass; false if it was stopped. */
    boolean complete(int pass, List<MapSignal> signals, int threads, BooleanSupplier stop) {
      int[] left =
          IntStream.range(pass * tasksPerPass(), (pass + 1) * tasksPerPass())
              .filter(task -> !done.get(task))
              .toArray();
      int goal = done.cardinality() + left.length;
      int next = (int) ((long) left.length * world.rank() / world.size());
      int end = (int) ((long) left.length * (world.rank() + 1) / world.size());
      List<TaskBinner> workers =
          IntStream.range(0, Math.min(threads, end - next))
              .mapToObj(i -> new TaskBinner(band, signals, solution, grid, todFolder))
              .toList();
      int roundLength = roundLength(left.length);
      var mine = Arrays.stream(left, next, end).map(task -> task % tasksPerPass()).iterator();
      try (var results = new Pipeline<>(mine, workers)) {
        while (done.cardinality() < goal) {
          if (saveOrStop(stop)) {
            return false;
          }
          int first = next;
          int last = Math.min(end, first + roundLength);
          // A round may be cut short after its first task.
          for (; next < last && (next == first || mayGoOn(stop)); next++) {
            gather(results);
          }
          share(Arrays.copyOfRange(left, first, next));
          report();
        }
        return true;
      } finally {
        workers.forEach(TaskBinner::close);
      }
    }

    private boolean saveOrStop(BooleanSupplier stop) {
      boolean due = checkpoint.filter(MapCheckpoint::isDue).isPresent();
      double[] votes = {stop.getAsBoolean() ? 1 : 0, due ? 1 : 0};
      world.sum(votes);
      if (votes[0] + votes[1] > 0 && done.cardinality() > saved) {
        checkpoint.ifPresent(own -> own.save(maps, done, world));
        saved = done.cardinality();
      }
      return votes[0] > 0;
    }

    private int roundLength(int tasks) {
      int fitting = world.size() == 1 ? 1 : tasks / (LEAST_ROUNDS * world.size());
      return Math.max(1, Math.min(fitting, LONGEST_ROUND));
    }

    private boolean mayGoOn(BooleanSupplier stop) {
      return unsent.pixels() < MOST_PIXELS_TO_SEND && !stop.getAsBoolean();
    }

    /** A lone rank adds each task by itself, so that its bits do not depend on stops. */
    private void gather(Pipeline<Integer, double[]> results) {
      double[] message = results.next();
      if (world.size() == 1) {
        maps.distribute(message);
      } else {
        // A rank that is early at a meeting works on meanwhile.
        results.workAhead(
            Math.min(LONGEST_ROUND, MOST_NUMBERS_AHEAD / Math.max(1, message.length)));
        unsent.add(message);
      }
    }

    /** Tells all ranks which tasks were done, and sends their sums. */
    private void share(int[] tasks) {
      for (double[] ofRank : world.allGather(Arrays.stream(tasks).asDoubleStream().toArray())) {
        Arrays.stream(ofRank).forEach(task -> done.set((int) task));
      }
      maps.distribute(unsent.drain());
    }

    private void report() {
      long share = (long) done.cardinality() * pids.length / passes / tasksPerPass();
      progress.update(band.name(), (int) share, pids.length);
    }
  }
}
