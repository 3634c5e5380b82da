package org.gainsmith.run.maps;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.Workers;
import org.gainsmith.reduction.ReductionProgress;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.signal.Template;
import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;

/**
 * Streams a band's data once more, calibrates them with a solution, and bins them into maps. Each
 * rank reads a slice of the PIDs, and after each round sends its sums to the pixels' owners.
 */
public final class MapPass {
  /**
   * Neighbouring PIDs cross the same pixels, so summing several first saves most of the traffic.
   */
  private static final int PIDS_PER_TASK = 8;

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
    for (int pass = 0; pass < passes.size(); pass++) {
      List<MapSignal> signals =
          passes.get(pass).stream().map(group -> MapSignal.load(band, group, solution)).toList();
      signals.forEach(signal -> maps.note(signal.masked()));
      if (!stream(signals, maps, world, threads, progress.forPass(pass, passes.size()), stop)) {
        return Optional.empty();
      }
    }
    return Optional.of(maps);
  }

  private boolean stream(
      List<MapSignal> signals,
      BinnedMaps maps,
      Communicator world,
      int threads,
      ReductionProgress progress,
      BooleanSupplier stop) {
    int first = (int) ((long) pids.length * world.rank() / world.size());
    int end = (int) ((long) pids.length * (world.rank() + 1) / world.size());
    int count = Math.min(threads, (end - first + PIDS_PER_TASK - 1) / PIDS_PER_TASK);
    List<Worker> workers = IntStream.range(0, count).mapToObj(i -> new Worker(signals)).toList();
    List<Integer> numbers = IntStream.range(0, count).boxed().toList();
    Workers pool = new Workers(threads);
    try {
      for (int next = first, done = 0; done < pids.length; next += count * PIDS_PER_TASK) {
        if (world.any(stop.getAsBoolean())) {
          return false;
        }
        int start = next;
        List<double[][]> parts =
            pool.map(
                numbers, i -> workers.get(i).bin(start + i * PIDS_PER_TASK, end, world.size()));
        Arrays.stream(world.exchange(join(parts, world.size()))).forEach(maps::add);
        done = (int) world.sum(Math.min(end, next + count * PIDS_PER_TASK) - first);
        progress.update(band.name(), done, pids.length);
      }
      return true;
    } finally {
      workers.forEach(worker -> worker.reader.close());
    }
  }

  /** The threads' messages, end to end for each rank. */
  private static double[][] join(List<double[][]> parts, int ranks) {
    double[][] joined = new double[ranks][];
    for (int r = 0; r < ranks; r++) {
      int rank = r;
      joined[r] = new double[parts.stream().mapToInt(part -> part[rank].length).sum()];
      int at = 0;
      for (double[][] part : parts) {
        System.arraycopy(part[r], 0, joined[r], at, part[r].length);
        at += part[r].length;
      }
    }
    return joined;
  }

  /** One thread's reader and buffers. */
  private final class Worker {
    private final ScanReader reader = source.open();
    private final BinningSums sums = new BinningSums();
    private final List<MapSignal> signals;
    private final List<ScanCalibrator> calibrators = new ArrayList<>();

    Worker(List<MapSignal> signals) {
      this.signals = signals;
      for (MapSignal signal : signals) {
        calibrators.add(new ScanCalibrator(signal, source.sampleRateHz(), band.flagMask()));
      }
    }

    double[][] bin(int first, int end, int ranks) {
      for (int index = first; index < Math.min(end, first + PIDS_PER_TASK); index++) {
        calibrate(index);
      }
      return sums.drain(new Healpix(source.nside()), grid, ranks);
    }

    private void calibrate(int index) {
      // A PID that was excluded may be unreadable.
      if (Arrays.stream(solution.gains()).allMatch(gains -> Double.isNaN(gains[index]))) {
        return;
      }
      Scan scan = reader.read(pids[index]);
      List<CalibratedTod.Stream> streams = new ArrayList<>();
      for (int group = 0; group < signals.size(); group++) {
        ScanCalibrator calibrator = calibrators.get(group);
        for (int detector : signals.get(group).detectors()) {
          double gain = solution.gains()[detector][index];
          if (!Double.isNaN(gain)
              && calibrator.calibrate(scan, detector, gain, solution.noise()[detector][index])) {
            calibrator.bin(sums);
            if (todFolder.isPresent()) {
              streams.add(calibrator.stream(source.detectors().get(detector)));
            }
          }
        }
      }
      if (!streams.isEmpty()) {
        CalibratedTod.write(todFolder.orElseThrow(), source, pids[index], scan, streams);
      }
    }
  }
}
