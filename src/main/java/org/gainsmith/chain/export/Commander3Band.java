package org.gainsmith.chain.export;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.gainsmith.chain.commander.ForeignFile;
import org.gainsmith.chain.store.BandInfo;

/**
 * Lays one band's gains out in the shapes of one sample of a Commander3 chain: a row for each
 * detector, and a column for each scan from PID 1.
 */
final class Commander3Band {
  /** Two calibrations of one detector agree to this fraction. */
  private static final double SAME_DETECTOR = 0.02;

  /** A row whose gain is further off than this may be another detector's. */
  private static final double OTHER_DETECTOR = 0.05;

  private final ForeignFile in;
  private final String group;
  private final BandGains ours;
  private final BandInfo band;
  private final int rows;
  private final int scans;
  private final double[] theirGain;
  private final double[] theirAccept;

  /** The chain's white noise, laid out like the gains; empty if it has none at all. */
  private final double[] theirNoise;

  /** The index, in the run's band, of each row's detector. */
  private final int[] detectorOfRow;

  Commander3Band(ForeignFile in, String group, BandGains ours, List<String> rowOrder) {
    this.in = in;
    this.group = group;
    this.ours = ours;
    band = ours.band().band();
    int[] shape = in.shape(group + "/gain");
    rows = band.detectors().size();
    if (shape.length != 2 || shape[0] != rows) {
      throw in.problem(
          "%s/gain has the shape %s, but band %s of the run has %s detectors, and each needs a row"
              .formatted(group, Arrays.toString(shape), band.name(), rows));
    }
    scans = shape[1];
    if (band.firstPid() < 1 || band.grid().lastPid() > scans) {
      throw in.problem(
          "%s holds the scans 1 to %s, but the run has the PIDs %s to %s"
              .formatted(group, scans, band.firstPid(), band.grid().lastPid()));
    }
    theirGain = in.numbers(group + "/gain");
    theirAccept = in.numbers(group + "/accept", shape);
    in.numbers(group + "/gain0", rows + 1);
    theirNoise = whiteNoise();
    detectorOfRow = pairRows(rowOrder.stream().filter(band.detectors()::contains).toList());
  }

  List<DatasetEdit> edits() {
    double[] gain =
        Arrays.stream(detectorOfRow)
            .mapToObj(d -> ours.band().fromPidOne(ours.total()[d], scans, ours.g0()))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    double[] gain0 =
        DoubleStream.concat(
                DoubleStream.of(ours.g0()),
                Arrays.stream(detectorOfRow).mapToDouble(d -> ours.relative()[d]))
            .toArray();
    double[] accept = cells().mapToDouble(i -> weAccept(i) && !lacksNoise(i) ? 1 : 0).toArray();
    return List.of(
        DatasetEdit.of(in, group + "/gain", gain),
        DatasetEdit.of(in, group + "/gain0", gain0),
        DatasetEdit.of(in, group + "/accept", accept));
  }

  List<String> notes() {
    List<String> notes = new ArrayList<>();
    List<String> names = Arrays.stream(detectorOfRow).mapToObj(band.detectors()::get).toList();
    notes.add(
        "Replaced gain, gain0 and accept in /%s; its rows are %s."
            .formatted(group, String.join(", ", names)));
    double[] changes =
        IntStream.range(0, rows)
            .mapToDouble(row -> 100 * change(row, detectorOfRow[row]))
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    if (changes.length > 0) {
      notes.add(
          String.format(
              Locale.ROOT,
              "Its detectors' typical gains change by %+.3g to %+.3g %%.",
              changes[0],
              changes[changes.length - 1]));
    }
    long dropped = cells().filter(i -> theyAccept(i) && !weAccept(i)).count();
    if (dropped > 0) {
      notes.add(
          "Scans that the chain accepted and the run lacks or rejects now have accept 0: %s, over all detectors."
              .formatted(dropped));
    }
    long withheld = cells().filter(i -> weAccept(i) && lacksNoise(i)).count();
    if (withheld > 0) {
      notes.add(
          "Scans that the run accepts keep accept 0 where the chain has no white noise for them: %s."
              .formatted(withheld));
    }
    return notes;
  }

  private IntStream cells() {
    return IntStream.range(0, rows * scans);
  }

  private boolean weAccept(int cell) {
    return ours.band().accepted(detectorOfRow[cell / scans], 1 + cell % scans) > 0;
  }

  private boolean theyAccept(int cell) {
    return theirAccept[cell] > 0.5;
  }

  /** Commander3 stores σ0 = 0 for a scan that it rejects, and would divide by it if we accepted. */
  private boolean lacksNoise(int cell) {
    return theirNoise.length > 0 && !theyAccept(cell) && !(theirNoise[cell] > 0);
  }

  /** The first of the noise parameters; chains from 2020 have it in a dataset of its own. */
  private double[] whiteNoise() {
    String name = group + (in.has(group + "/xi_n") ? "/xi_n" : "/sigma0");
    double[] sigmas = in.has(name) ? Arrays.copyOf(in.numbers(name), rows * scans) : new double[0];
    return Arrays.stream(sigmas).anyMatch(sigma -> sigma > 0) ? sigmas : new double[0];
  }

  private int[] pairRows(List<String> given) {
    boolean stored = given.isEmpty() && in.has(group + "/det_names");
    List<String> names = stored ? in.texts(group + "/det_names") : given;
    if (names.isEmpty()) {
      requireNoBetterOrder();
      return IntStream.range(0, rows).toArray();
    }
    if (names.size() != rows || !names.containsAll(band.detectors())) {
      throw in.problem(
          "%s must name each of %s once, but names %s"
              .formatted(
                  stored ? group + "/det_names" : "--detectors",
                  String.join(", ", band.detectors()),
                  String.join(", ", names)));
    }
    return names.stream().mapToInt(band.detectors()::indexOf).toArray();
  }

  /** The chain names no detectors, but its gains may show that their order is not the run's. */
  private void requireNoBetterOrder() {
    List<Integer> indices = IntStream.range(0, rows).boxed().toList();
    double[] theirs = indices.stream().mapToDouble(this::theirTypicalGain).toArray();
    List<Integer> rowsByGain =
        indices.stream().sorted(Comparator.comparingDouble(row -> theirs[row])).toList();
    List<Integer> oursByGain =
        indices.stream().sorted(Comparator.comparingDouble(ours::meanGain)).toList();
    List<Integer> likely =
        indices.stream().map(row -> oursByGain.get(rowsByGain.indexOf(row))).toList();
    if (indices.stream().anyMatch(row -> Math.abs(change(row, row)) > OTHER_DETECTOR)
        && indices.stream()
            .allMatch(row -> Math.abs(change(row, likely.get(row))) < SAME_DETECTOR)) {
      throw in.problem(
          "by their gains, the rows of %s are not in the run's order; give their order, perhaps --detectors %s"
              .formatted(
                  group, String.join(",", likely.stream().map(band.detectors()::get).toList())));
    }
  }

  /** The fraction by which a detector's mean gain exceeds a row's; NaN if either has none. */
  private double change(int row, int detector) {
    return ours.band().used()[detector]
        ? ours.meanGain(detector) / theirTypicalGain(row) - 1
        : Double.NaN;
  }

  private double theirTypicalGain(int row) {
    return new Median()
        .evaluate(
            IntStream.range(row * scans, (row + 1) * scans)
                .filter(this::theyAccept)
                .mapToDouble(cell -> theirGain[cell])
                .toArray());
  }
}
