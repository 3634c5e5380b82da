package org.gainsmith.reduction;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.gainsmith.io.BadInputException;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseBump;
import org.gainsmith.noise.NoiseFilter;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.reduction.NoiseFit.Weighted;
import org.gainsmith.signal.BlockAverager;
import org.gainsmith.signal.BlockSeries;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.signal.TimeLag;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.jspecify.annotations.Nullable;

/**
 * Turns batches of PIDs into Gram matrices, on one thread. A batch's result depends on it alone.
 */
final class PidReducer implements AutoCloseable {
  /** A PID's results for the task's detectors. */
  record Result(int pid, ReducedPid[] detectors) {}

  /** Averages that wait for their noise, and where their result belongs. */
  private record Averaged(Result result, BlockSeries series, double mjd, double goodFraction) {}

  /** One detector's PIDs of a batch whose noise is fitted together, as each is too short alone. */
  private static final class Pool {
    final List<Averaged> members = new ArrayList<>();
    @Nullable BlockSeries longNeighbour;

    /** The mean shape of the long PIDs so far, from which the next fit starts. */
    NoiseShape start = NoiseShape.USUAL;

    Optional<NoiseFit.TemplateSlopes> slopes = Optional.empty();
    int longPids;
  }

  private final ReductionTask task;
  private final BlockGrid grid;
  private final BlockAverager averager;
  private final ScanReader reader;
  private final Samples samples = new Samples();
  private BlockSeries series = new BlockSeries();
  private final NoiseFilter filter = new NoiseFilter();
  private final GramProduct product = new GramProduct();

  PidReducer(ReductionTask task, SignalModel model) {
    this.task = task;
    grid = BlockGrid.of(task.source().sampleRateHz());
    averager = new BlockAverager(model, grid, task.flagMask());
    reader = task.source().open();
  }

  List<Result> reduce(int[] batch) {
    Pool[] pools = new Pool[task.detectors().length];
    Arrays.setAll(pools, slot -> new Pool());
    List<Result> results = new ArrayList<>();
    for (int pid : batch) {
      Result result = new Result(pid, new ReducedPid[pools.length]);
      Arrays.fill(result.detectors, ReducedPid.rejected(PidStatus.EXCLUDED, Double.NaN, 0));
      results.add(result);
      try {
        Scan scan = reader.read(pid);
        for (int slot = 0; slot < pools.length; slot++) {
          reduceDetector(scan, result, slot, pools[slot]);
        }
      } catch (BadInputException e) {
        if (!Arrays.stream(task.detectors()).allMatch(d -> task.exclusions().contain(d, pid))) {
          throw e;
        }
      }
    }
    for (int slot = 0; slot < pools.length; slot++) {
      finish(pools[slot], slot);
    }
    return results;
  }

  private void reduceDetector(Scan scan, Result result, int slot, Pool pool) {
    int detector = task.detectors()[slot];
    PidStatus status;
    try {
      status = average(scan, detector, result.pid);
    } catch (BadInputException e) {
      if (task.exclusions().contain(detector, result.pid)) {
        return;
      }
      throw e;
    }
    double goodFraction =
        status == PidStatus.NO_DATA ? 0 : (double) series.goodSamples() / samples.count();
    Averaged averaged = new Averaged(result, series, scan.startMjd(), goodFraction);
    if (status != PidStatus.ACCEPTED) {
      result.detectors[slot] = rejected(averaged, status);
      return;
    }
    Optional<NoiseSpectrum> given = task.usableNoise(scan, detector, result.pid);
    if (given.isPresent()) {
      result.detectors[slot] = weigh(averaged, given.get());
    } else if (!task.fitsNoise()) {
      result.detectors[slot] = rejected(averaged, PidStatus.BAD_NOISE);
    } else if (series.goodBlocks() >= NoiseFit.BLOCKS_FOR_SHAPE) {
      NoiseFit.Result fit = noiseFit(List.of(series), slot).from(pool.start, pool.slopes);
      pool.slopes = fit.slopes();
      result.detectors[slot] = accept(averaged, fit.pids().get(0), true);
      pool.start = pool.start.toward(fit.shape(), 1.0 / ++pool.longPids);
      if (pool.longNeighbour == null || pool.members.isEmpty()) {
        // The two trade places, which spares a copy of every PID.
        BlockSeries free = Objects.requireNonNullElseGet(pool.longNeighbour, BlockSeries::new);
        pool.longNeighbour = series;
        series = free;
      }
    } else {
      pool.members.add(new Averaged(result, series.copy(), averaged.mjd, goodFraction));
    }
  }

  private PidStatus average(Scan scan, int detector, int pid) {
    if (!scan.load(detector, samples) || samples.count() == 0) {
      return PidStatus.NO_DATA;
    }
    double[] velocity = scan.velocityMetresPerSecond();
    try {
      averager.average(samples, detector, velocity, series);
    } catch (BadInputException e) {
      String name = task.source().detectors().get(detector);
      throw new BadInputException(
          "band %s, PID %s, detector %s: %s".formatted(task.band(), pid, name, e.getMessage()));
    }
    return Double.isFinite(velocity[0] + velocity[1] + velocity[2])
        ? PidStatus.of(series)
        : PidStatus.NOT_FINITE;
  }

  private void finish(Pool pool, int slot) {
    if (pool.members.isEmpty()) {
      return;
    }
    List<BlockSeries> all = new ArrayList<>(pool.members.stream().map(Averaged::series).toList());
    int blocks = all.stream().mapToInt(BlockSeries::goodBlocks).sum();
    if (blocks < NoiseFit.BLOCKS_FOR_SHAPE && pool.longNeighbour != null) {
      all.add(pool.longNeighbour);
    }
    List<Weighted> fitted = noiseFit(all, slot).from(pool.start).pids();
    for (int i = 0; i < pool.members.size(); i++) {
      Averaged member = pool.members.get(i);
      member.result.detectors[slot] = accept(member, fitted.get(i), true);
    }
  }

  private NoiseFit noiseFit(List<BlockSeries> pool, int slot) {
    NoiseBump bump = task.givenNoise().bumpBesideFit(task.detectors()[slot]);
    return new NoiseFit(pool, bump, grid, filter, product);
  }

  private ReducedPid weigh(Averaged averaged, NoiseSpectrum noise) {
    if (!filter.set(noise, grid, averaged.series.counts(), averaged.series.blocks())) {
      return rejected(averaged, PidStatus.BAD_NOISE);
    }
    double[] gram = new double[DetectorGrams.packedSize(task.columns())];
    product.multiply(filter, averaged.series.columns(), gram, 0);
    return accept(averaged, new Weighted(noise, gram), false);
  }

  private ReducedPid accept(Averaged averaged, Weighted weighted, boolean fitted) {
    NoiseSpectrum noise = weighted.noise();
    double[] gram = weighted.gram();
    if (!noise.isUsable()) {
      return rejected(averaged, PidStatus.BAD_NOISE);
    }
    if (!Arrays.stream(gram).allMatch(Double::isFinite)) {
      return rejected(averaged, PidStatus.NOT_FINITE);
    }
    int blocks = averaged.series.goodBlocks();
    BestFit fit = BestFit.of(gram, task.columns());
    return new ReducedPid(
        PidStatus.ACCEPTED,
        averaged.mjd,
        averaged.goodFraction,
        blocks,
        noise,
        fitted,
        fit.chiSquare(),
        blocks - 1 - fit.rank(),
        TimeLag.dipoleRate(averaged.series, grid.blockSeconds()),
        gram);
  }

  private static ReducedPid rejected(Averaged averaged, PidStatus status) {
    return ReducedPid.rejected(status, averaged.mjd, averaged.goodFraction);
  }

  @Override
  public void close() {
    reader.close();
  }
}
