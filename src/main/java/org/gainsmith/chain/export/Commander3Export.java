package org.gainsmith.chain.export;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Queue;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.gainsmith.chain.commander.CommanderIndex;
import org.gainsmith.chain.export.Hdf5Bytes.ElementType;
import org.gainsmith.chain.export.StreamedHdf5.Filler;
import org.gainsmith.chain.export.StreamedHdf5.Node;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.OutputFolder;
import org.gainsmith.chain.store.StoredDraw;
import org.gainsmith.chain.store.StoredRun;

/**
 * Commander3's layout: a file for each chain, with a group /NNNNNN/tod/BAND for each sample. Its
 * arrays run over all PIDs from 1. What does not change is stored once and linked.
 */
record Commander3Export(StoredRun run, DrawSelection selection, Path folder) implements Exporter {
  @Override
  public List<Path> files() {
    return Arrays.stream(selection.chains(run)).mapToObj(this::file).toList();
  }

  /** Commander's own chains have the same names, and are left alone. */
  @Override
  public List<Path> earlierFiles() {
    return OutputFolder.list(folder, CommanderIndex.COMMANDER3_NAME).stream()
        .filter(CommanderIndex::isExport)
        .toList();
  }

  private Path file(int chain) {
    return folder.resolve(String.format(Locale.ROOT, "chain_c%04d.h5", run.chainNumber(chain)));
  }

  @Override
  public long bytes() {
    long scans = run.description().detectors().stream().mapToLong(d -> scans(d.band())).sum();
    return Double.BYTES * scans * (selection.count(run) + 4L * run.chains());
  }

  private static int scans(BandInfo band) {
    return Math.max(1, band.grid().lastPid());
  }

  @Override
  public void write() {
    List<BandArrays> bands = BandArrays.of(run);
    for (int chain : selection.chains(run)) {
      int[] samples = selection.samples(run, chain);
      StreamedHdf5 out = new StreamedHdf5();
      List<Part> parts = bands.stream().map(band -> new Part(band, out.root(), samples)).toList();
      out.write(
          file(chain),
          fill -> run.forEachSample(chain, samples, s -> parts.forEach(part -> part.add(s, fill))));
    }
  }

  /** One band's datasets in one file. */
  private static final class Part {
    private final BandArrays band;
    private final int scans;
    private final Queue<Node> toFill = new ArrayDeque<>();

    Part(BandArrays band, Node root, int[] samples) {
      this.band = band;
      this.scans = scans(band.band());
      int count = band.detectors().size();
      Node first = group(root, samples[0]);
      Node names = first.texts("det_names", band.band().detectors(), count);
      Node accept = first.numbers("accept", ElementType.FLOAT64, accept(), count, scans);
      List<Node> noise =
          band.noise().length == 0
              ? List.of()
              : List.of(first.numbers("xi_n", ElementType.FLOAT64, noise(), 3, count, scans));
      List<Node> times =
          band.times().known()
              ? List.of(first.numbers("MJD", ElementType.FLOAT64, mjds(), scans))
              : List.of();
      for (int sample : samples) {
        Node group = group(root, sample);
        toFill.add(group.dataset("gain0", ElementType.FLOAT64, count + 1L));
        toFill.add(group.dataset("gain", ElementType.FLOAT64, count, scans));
        if (sample != samples[0]) {
          group.link("det_names", names);
          group.link("accept", accept);
          noise.forEach(node -> group.link("xi_n", node));
          times.forEach(node -> group.link("MJD", node));
        }
      }
    }

    private Node group(Node root, int sample) {
      String iteration = String.format(Locale.ROOT, "%06d", sample + 1);
      return root.group(iteration).group("tod").group(band.safeName());
    }

    private double[] accept() {
      return IntStream.range(0, band.detectors().size() * scans)
          .mapToDouble(i -> band.accepted(i / scans, 1 + i % scans))
          .toArray();
    }

    /** Commander3 stores 0 for a scan that it has not read. */
    private double[] mjds() {
      return IntStream.rangeClosed(1, scans)
          .mapToDouble(pid -> BandArrays.orElse(band.times().mjd(pid), 0))
          .toArray();
    }

    private double[] noise() {
      return Arrays.stream(band.noise())
          .flatMap(Arrays::stream)
          .flatMapToDouble(row -> Arrays.stream(band.fromPidOne(row, scans, 0)))
          .toArray();
    }

    void add(StoredDraw sample, Filler fill) {
      double g0 = band.g0(sample);
      fill.append(
          toFill.remove(),
          DoubleStream.concat(DoubleStream.of(g0), Arrays.stream(band.relativeGains(sample)))
              .toArray());
      Node gain = toFill.remove();
      for (DetectorInfo detector : band.detectors()) {
        fill.append(gain, band.fromPidOne(sample.gains(detector), scans, g0));
      }
    }
  }
}
