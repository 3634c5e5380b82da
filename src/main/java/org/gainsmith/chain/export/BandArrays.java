package org.gainsmith.chain.export;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.chain.PidTimes;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.StoredDraw;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.io.PercentEscape;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.tod.PidGrid;

/**
 * What the exports need of one band beside its samples. Arrays end in [detector][PID of the grid].
 *
 * @param index the band's place in the run
 * @param used false for a detector that was left out
 * @param noise σ0 in data units, f_knee and α; empty if the run did not keep them
 */
record BandArrays(
    BandInfo band,
    int index,
    List<DetectorInfo> detectors,
    boolean[] used,
    PidStatus[][] status,
    double[][][] noise,
    PidTimes times) {

  static List<BandArrays> of(StoredRun run) {
    List<BandInfo> bands = run.description().bands();
    return IntStream.range(0, bands.size()).mapToObj(b -> of(run, bands.get(b), b)).toList();
  }

  private static BandArrays of(StoredRun run, BandInfo band, int index) {
    List<DetectorInfo> detectors =
        run.description().detectors().stream().filter(d -> d.band().equals(band)).toList();
    double[][][] noise =
        List.of(DetectorGrams.NOISE_SIGMA, DetectorGrams.NOISE_KNEE_HZ, DetectorGrams.NOISE_ALPHA)
            .stream()
            .map(name -> detectors.stream().map(d -> run.setup(d, name)).toArray(double[][]::new))
            .toArray(double[][][]::new);
    boolean whole = Arrays.stream(noise).flatMap(Arrays::stream).allMatch(row -> row.length > 0);
    PidStatus[][] status = detectors.stream().map(run::pidStatus).toArray(PidStatus[][]::new);
    boolean[] used = new boolean[detectors.size()];
    for (int d = 0; d < used.length; d++) {
      used[d] = run.setup(detectors.get(d), ArrayNames.RAW_GAIN).length > 0;
    }
    return new BandArrays(
        band,
        index,
        detectors,
        used,
        status,
        whole ? noise : new double[0][][],
        PidTimes.of(run, band));
  }

  /** 1 where a PID's data were used, else 0. */
  double accepted(int detector, int pid) {
    PidGrid grid = band.grid();
    boolean inUse = used[detector] && grid.contains(pid);
    return inUse && status[detector][grid.position(pid)] == PidStatus.ACCEPTED ? 1 : 0;
  }

  /** Values on the grid as a row of Commander3's, from PID 1. PIDs past either end repeat it. */
  double[] fromPidOne(double[] onGrid, int scans, double fallback) {
    PidGrid grid = band.grid();
    double[] row = new double[scans];
    for (int pid = 1; pid <= scans; pid++) {
      int nearest = Math.min(grid.lastPid(), Math.max(grid.firstPid(), pid));
      row[pid - 1] = orElse(onGrid[grid.position(nearest)], fallback);
    }
    return row;
  }

  /** Each detector's Δg; zero for one that was left out. */
  double[] relativeGains(StoredDraw sample) {
    double[] meanGains = sample.quantity(ArrayNames.MEAN_GAIN);
    double g0 = g0(sample);
    return detectors.stream().mapToDouble(d -> orElse(meanGains[d.number()] - g0, 0)).toArray();
  }

  double g0(StoredDraw sample) {
    return sample.quantity(ArrayNames.G0)[index];
  }

  String safeName() {
    return PercentEscape.EXPORTS.escape(band.name());
  }

  /** Keeps NaN out of Commander's layouts, where {@code accept} marks what is missing. */
  static double orElse(double value, double fallback) {
    return Double.isFinite(value) ? value : fallback;
  }
}
