package org.gainsmith.chain.export;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.gainsmith.chain.export.Hdf5Bytes.ElementType;
import org.gainsmith.chain.export.StreamedHdf5.Filler;
import org.gainsmith.chain.export.StreamedHdf5.Node;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.StoredDraw;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.Quantity;

/**
 * All chains in one netCDF-4 file: gain(chain, draw, detector, pid) and every other quantity. NaN
 * pads a shorter chain, and the PIDs that a detector's band does not list.
 */
final class MergedExport implements Exporter {
  private static final Set<String> BY_DETECTOR =
      Set.of(
          ArrayNames.MEAN_GAIN,
          ArrayNames.PRIOR_SIGMA0,
          ArrayNames.PRIOR_ALPHA,
          ArrayNames.PRIOR_WHITE,
          ArrayNames.CG_ITERATIONS);

  private final StoredRun run;
  private final DrawSelection selection;
  private final Path file;
  private final List<DetectorInfo> detectors;
  private final int[] pids;
  private final int[] chains;
  private final int draws;
  private final MergedSky sky;

  MergedExport(StoredRun run, DrawSelection selection, Path file) {
    this.run = run;
    this.selection = selection;
    this.file = file;
    detectors = run.description().detectors();
    pids =
        run.description().bands().stream()
            .flatMapToInt(band -> Arrays.stream(band.pids()))
            .sorted()
            .distinct()
            .toArray();
    sky = new MergedSky(SkyDraws.of(run));
    chains = selection.chains(run);
    draws = Arrays.stream(chains).map(c -> selection.samples(run, c).length).max().orElseThrow();
  }

  @Override
  public List<Path> files() {
    return List.of(file);
  }

  @Override
  public long bytes() {
    return (long) Double.BYTES
        * chains.length
        * draws
        * ((long) detectors.size() * pids.length + sky.valuesPerDraw());
  }

  @Override
  public void write() {
    StreamedHdf5 out = new StreamedHdf5();
    Node root = out.root().attribute("burn_in", run.burnIn());
    root.attribute("fingerprint", run.description().fingerprint());
    Node chain = axis(root, "chain", Arrays.stream(chains).map(run::chainNumber));
    Node draw = axis(root, "draw", IntStream.range(0, draws));
    Node band = axis(root, "band", run.description().bands().stream().map(BandInfo::name).toList());
    Node detector = axis(root, "detector", detectorNames());
    Node pid = axis(root, "pid", Arrays.stream(pids));
    List<String> bandNames = detectors.stream().map(d -> d.band().name()).toList();
    root.texts("detector_band", bandNames, detectors.size()).along(detector);
    Node accepted = root.variable("accepted", ElementType.INT8, detector, pid);
    Node mjd = root.variable("mjd", ElementType.FLOAT64, detector, pid);
    mjd.attribute("long_name", "Modified Julian Date of the PID's start");
    Node number = root.variable("sample", ElementType.INT32, chain, draw);
    Node gain = root.variable("gain", ElementType.FLOAT64, chain, draw, detector, pid);
    gain.attribute("units", "data unit/K").attribute("coordinates", "detector_band mjd");
    Map<Quantity, Node> quantities = new LinkedHashMap<>();
    for (Quantity quantity : run.description().quantities()) {
      String name = quantity.name();
      Node[] axes;
      if (name.equals(ArrayNames.G0) || BY_DETECTOR.contains(name)) {
        axes = new Node[] {chain, draw, name.equals(ArrayNames.G0) ? band : detector};
      } else if (name.equals(ArrayNames.REDUCED_CHI_SQUARE)
          || name.equals(ArrayNames.RIDGE_ACCEPTED)) {
        axes = new Node[] {chain, draw};
      } else {
        axes = new Node[] {chain, draw, axis(root, name + "_label", quantity.labels())};
      }
      quantities.put(
          quantity,
          root.variable(name, ElementType.FLOAT64, axes).attribute("units", quantity.unit()));
    }
    Optional<Node> skyNode = sky.declare(root, chain, draw, band);
    out.write(
        file,
        fill -> {
          fillByDetector(fill, accepted, mjd);
          Arrays.stream(chains).forEach(c -> fillChain(fill, c, number, gain, quantities));
          skyNode.ifPresent(node -> Arrays.stream(chains).forEach(c -> fillSky(fill, c, node)));
        });
  }

  private void fillByDetector(Filler fill, Node accepted, Node mjd) {
    for (BandArrays band : BandArrays.of(run)) {
      for (int d = 0; d < band.detectors().size(); d++) {
        int detector = d;
        fill.append(
            accepted, Arrays.stream(pids).mapToDouble(p -> band.accepted(detector, p)).toArray());
        fill.append(mjd, Arrays.stream(pids).mapToDouble(band.times()::mjd).toArray());
      }
    }
  }

  private void fillChain(
      Filler fill, int chain, Node number, Node gain, Map<Quantity, Node> quantities) {
    int[] samples = selection.samples(run, chain);
    run.forEachSample(
        chain,
        samples,
        sample -> {
          fill.append(number, sample.number());
          quantities.forEach((q, node) -> fill.append(node, sample.quantity(q.name())));
          detectors.forEach(detector -> fill.append(gain, onAxis(sample, detector)));
        });
    for (int missing = samples.length; missing < draws; missing++) {
      fill.append(number, 0);
      quantities.forEach((quantity, node) -> fill.append(node, blank(quantity.labels().size())));
      detectors.forEach(detector -> fill.append(gain, blank(pids.length)));
    }
  }

  private void fillSky(Filler fill, int chain, Node node) {
    int[] samples = selection.samples(run, chain);
    run.forEachSample(chain, samples, sample -> fill.append(node, sky.values(sample)));
    for (int missing = samples.length; missing < draws; missing++) {
      fill.append(node, blank(sky.valuesPerDraw()));
    }
  }

  private double[] onAxis(StoredDraw sample, DetectorInfo detector) {
    double[] gains = sample.gains(detector);
    double[] row = blank(pids.length);
    int at = 0;
    for (int pid : detector.band().pids()) {
      while (pids[at] < pid) {
        at++;
      }
      row[at] = gains[detector.band().grid().position(pid)];
    }
    return row;
  }

  /** Plain names, unless two bands share one. */
  private List<String> detectorNames() {
    List<String> names = detectors.stream().map(DetectorInfo::name).toList();
    return Set.copyOf(names).size() == names.size()
        ? names
        : detectors.stream().map(DetectorInfo::label).toList();
  }

  static Node axis(Node root, String name, IntStream numbers) {
    double[] values = numbers.asDoubleStream().toArray();
    return root.numbers(name, ElementType.INT32, values, values.length).asAxis(name);
  }

  static Node axis(Node root, String name, List<String> labels) {
    return root.texts(name, labels, labels.size()).asAxis(name);
  }

  private static double[] blank(int length) {
    double[] values = new double[length];
    Arrays.fill(values, Double.NaN);
    return values;
  }
}
