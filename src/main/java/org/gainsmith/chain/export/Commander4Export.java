package org.gainsmith.chain.export;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.gainsmith.chain.export.Hdf5Bytes.ElementType;
import org.gainsmith.chain.export.StreamedHdf5.Node;
import org.gainsmith.chain.store.OutputFolder;
import org.gainsmith.chain.store.StoredDraw;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.reduction.PidStatus;

/**
 * Commander4's layout: a file for each band, chain and sample, over the listed PIDs. The absolute,
 * relative and temporal gains add, in data units per {@link Commander4Unit}.
 */
final class Commander4Export implements Exporter {
  private final StoredRun run;
  private final DrawSelection selection;
  private final Path folder;
  private final List<BandArrays> bands;
  private final Commander4Unit unit;

  /** By band. */
  private final double[] kelvinPerUnit;

  private interface Cell {
    double at(int detector, int gridPosition);
  }

  Commander4Export(StoredRun run, DrawSelection selection, Path folder, Commander4Unit unit) {
    this.run = run;
    this.selection = selection;
    this.folder = folder;
    this.bands = BandArrays.of(run);
    this.unit = unit;
    this.kelvinPerUnit =
        bands.stream().mapToDouble(b -> unit.kelvinCmb(run.description(), b.band())).toArray();
  }

  @Override
  public List<Path> files() {
    return selection.files(run, bands, this::file);
  }

  @Override
  public List<Path> earlierFiles() {
    return bands.stream()
        .map(band -> "gainsmith_" + Pattern.quote(band.safeName()) + "_chain\\d+_iter\\d+\\.h5")
        .flatMap(names -> OutputFolder.list(folder.resolve("tod"), names).stream())
        .toList();
  }

  private Path file(BandArrays band, int chain, int iteration) {
    String name =
        String.format(
            Locale.ROOT,
            "gainsmith_%s_chain%02d_iter%04d.h5",
            band.safeName(),
            run.chainNumber(chain),
            iteration);
    return folder.resolve("tod").resolve(name);
  }

  @Override
  public long bytes() {
    return selection.count(run)
        * bands.stream()
            .mapToLong(b -> 8192 + b.band().pids().length * (16 + 34L * b.detectors().size()))
            .sum();
  }

  @Override
  public void write() {
    for (int chain : selection.chains(run)) {
      run.forEachSample(
          chain,
          selection.samples(run, chain),
          sample -> bands.forEach(band -> write(band, sample, file(band, chain, sample.number()))));
    }
  }

  private void write(BandArrays band, StoredDraw sample, Path file) {
    int[] pids = band.band().pids();
    int first = band.band().firstPid();
    int count = band.detectors().size();
    double g0 = band.g0(sample);
    double[] relative = band.relativeGains(sample);
    double[][] gains = band.detectors().stream().map(sample::gains).toArray(double[][]::new);
    double factor = kelvinPerUnit[band.index()];
    StreamedHdf5 out = new StreamedHdf5();
    Node root = out.root();
    root.group("metadata").texts("band_unit", List.of(unit.name()));
    root.texts("det_names", band.band().detectors(), count);
    root.numbers(
        "scan_ids", ElementType.INT64, Arrays.stream(pids).asDoubleStream().toArray(), pids.length);
    root.numbers("abs_gain", ElementType.FLOAT64, new double[] {factor * g0});
    root.numbers(
        "detrel_gain",
        ElementType.FLOAT64,
        Arrays.stream(relative).map(gain -> factor * gain).toArray(),
        count);
    double[] temporal =
        byScan(band, (d, q) -> factor * BandArrays.orElse(gains[d][q] - g0 - relative[d], 0));
    root.numbers("temporal_gain", ElementType.FLOAT64, temporal, pids.length, count);
    double[] accept = byScan(band, (d, q) -> band.accepted(d, first + q));
    root.numbers("accept", ElementType.INT8, accept, pids.length, count);
    double[] present = byScan(band, (d, q) -> band.status()[d][q] == PidStatus.NO_DATA ? 0 : 1);
    root.numbers("present", ElementType.INT8, present, pids.length, count);
    if (band.noise().length > 0) {
      double[] noise = new double[3 * pids.length * count];
      Arrays.setAll(noise, i -> band.noise()[i % 3][i / 3 % count][pids[i / 3 / count] - first]);
      root.numbers("noise_params", ElementType.FLOAT64, noise, pids.length, count, 3);
    }
    if (band.times().known()) {
      double[] mjds = Arrays.stream(pids).mapToDouble(band.times()::mjd).toArray();
      root.numbers("mjd", ElementType.FLOAT64, mjds, pids.length);
    }
    out.write(file, fill -> {});
  }

  private static double[] byScan(BandArrays band, Cell cell) {
    int[] pids = band.band().pids();
    int count = band.detectors().size();
    double[] values = new double[pids.length * count];
    Arrays.setAll(values, i -> cell.at(i % count, band.band().grid().position(pids[i / count])));
    return values;
  }
}
