package org.gainsmith.run.maps;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.gainsmith.io.DetectorNames;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;

/** Calibrates and bins the tasks of a {@link MapPass}, on one thread. */
final class TaskBinner implements Function<Integer, double[]>, AutoCloseable {
  /**
   * Neighbouring PIDs cross the same pixels, so summing several first saves most of the traffic.
   */
  static final int PIDS_PER_TASK = 8;

  private record Detector(int index, ScanCalibrator calibrator) {}

  private final ScanSource source;
  private final int[] pids;
  private final BandSolution solution;
  private final Optional<Path> todFolder;
  private final BinningSums sums;

  /** The detectors that go through a task's PIDs together. */
  private final List<List<Detector>> turns;

  private final ScanReader reader;

  TaskBinner(
      BandInput band,
      List<MapSignal> signals,
      BandSolution solution,
      Healpix grid,
      Optional<Path> todFolder) {
    source = band.source();
    pids = source.pids();
    this.solution = solution;
    this.todFolder = todFolder;
    sums = new BinningSums(new Healpix(source.nside()), grid);
    List<Detector> all = new ArrayList<>();
    for (MapSignal signal : signals) {
      var calibrator = new ScanCalibrator(signal, source.sampleRateHz(), band.flagMask());
      Arrays.stream(signal.detectors()).forEach(index -> all.add(new Detector(index, calibrator)));
    }
    // A file of calibrated data holds all of a PID's detectors, so they then go together.
    turns = todFolder.isPresent() ? List.of(all) : byHorn(all, source.detectors());
    reader = source.open();
  }

  /** Cuts the list after each horn's pair. One horn's pixels stay in the processor's cache. */
  private static List<List<Detector>> byHorn(List<Detector> detectors, List<String> names) {
    List<List<Detector>> horns = new ArrayList<>();
    int first = 0;
    for (int i = 1; i < detectors.size() - 1; i++) {
      String partner = DetectorNames.partner(names.get(detectors.get(i - 1).index));
      if (names.get(detectors.get(i).index).equals(partner)) {
        horns.add(detectors.subList(first, i + 1));
        first = i + 1;
      }
    }
    horns.add(detectors.subList(first, detectors.size()));
    return horns;
  }

  /** Returns a task's sums as a message. Task 0 starts with the band's first PID. */
  @Override
  public double[] apply(Integer task) {
    int first = task * PIDS_PER_TASK;
    for (List<Detector> detectors : turns) {
      for (int index = first; index < Math.min(pids.length, first + PIDS_PER_TASK); index++) {
        calibrate(index, detectors);
      }
    }
    return sums.drain();
  }

  private void calibrate(int index, List<Detector> detectors) {
    List<Detector> used =
        detectors.stream().filter(d -> !Double.isNaN(solution.gains()[d.index][index])).toList();
    // A PID that was excluded may be unreadable.
    if (used.isEmpty()) {
      return;
    }
    Scan scan = reader.read(pids[index]);
    List<CalibratedTod.Stream> streams = new ArrayList<>();
    for (Detector detector : used) {
      int d = detector.index;
      ScanCalibrator calibrator = detector.calibrator;
      if (calibrator.calibrate(scan, d, solution.gains()[d][index], solution.noise()[d][index])) {
        calibrator.bin(sums);
        if (todFolder.isPresent()) {
          streams.add(calibrator.stream(source.detectors().get(d)));
        }
      }
    }
    if (!streams.isEmpty()) {
      CalibratedTod.write(todFolder.orElseThrow(), source, pids[index], scan, streams);
    }
  }

  @Override
  public void close() {
    reader.close();
  }
}
