package org.gainsmith.simulation;

import io.jhdf.HdfFile;
import io.jhdf.WritableDatasetImpl;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.WritableGroup;
import io.jhdf.storage.HdfFileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.huffman.HuffmanEncoder;

/** Writes a simulated band's PIDs in Commander3's layout. One thread may use an instance. */
final class Commander3Writer {
  private static final int ANGLE_BINS = ScanCircle.ANGLES.bins();

  /** The diodes' sky and reference loads, and the digitiser's step. */
  private static final double SKY_KELVIN = 2.725;

  private static final double REFERENCE_KELVIN = 4.5;
  private static final double STEP_KELVIN = 1e-4;

  /** Series that share one Huffman code, and where each is to be stored. */
  private static final class Streams {
    private record Pending(WritableGroup group, String name, List<int[]> series) {}

    private final List<Pending> pending = new ArrayList<>();

    void add(WritableGroup group, String name, int[]... series) {
      pending.add(new Pending(group, name, List.of(series)));
    }

    HuffmanEncoder write(int codeNumber) {
      HuffmanEncoder code =
          new HuffmanEncoder(pending.stream().flatMap(each -> each.series().stream()).toList());
      for (Pending each : pending) {
        List<byte[]> streams = each.series().stream().map(code::encode).toList();
        StreamDataset.put(each.group(), each.name(), streams, codeNumber);
      }
      return code;
    }
  }

  private final SimulatedBand source;
  private final BandSpec band;
  private final ScanReader reader;
  private final Samples samples = new Samples();

  Commander3Writer(SimulatedBand source) {
    this.source = source;
    band = source.description();
    reader = source.open();
  }

  void write(Path target, int[] pids) {
    AtomicFile.write(
        target,
        partial -> {
          try (WritableHdfFile file = HdfFile.write(partial)) {
            describe(file.putGroup("common"));
            for (int pid : pids) {
              put(file.putGroup(groupName(pid)), reader.read(pid));
            }
          }
        });
  }

  private static String groupName(int pid) {
    return String.format(Locale.ROOT, "%06d", pid);
  }

  private void describe(WritableGroup common) {
    int detectors = band.detectors().size();
    common.putDataset("det", String.join(", ", source.detectors()));
    common.putDataset("fsamp", new double[] {band.sampleRateHz()});
    common.putDataset("nside", new long[] {band.nside()});
    common.putDataset("npsi", new long[] {ANGLE_BINS});
    common.putDataset(
        "polang",
        IntStream.range(0, detectors).mapToDouble(source::polarisationAngleRadians).toArray());
    common.putDataset("mbang", new double[detectors]);
  }

  private void put(WritableGroup pid, Scan scan) {
    int count = scan.sampleCount();
    WritableGroup common = pid.putGroup("common");
    common.putDataset("ntod", new long[] {count});
    common.putDataset("vsun", scan.velocityMetresPerSecond());
    common.putDataset("time", new double[] {scan.startMjd(), 0, 0});
    common.putDataset("satpos", new double[3]);
    common.putDataset("load", new double[2]);
    Streams pointing = new Streams();
    Streams diodes = new Streams();
    for (int i = 0; i < band.detectors().size(); i++) {
      if (!scan.load(i, samples)) {
        continue;
      }
      DetectorSpec detector = band.detectors().get(i);
      WritableGroup group = pid.putGroup(detector.name());
      int[] bins = samples.angleBins();
      pointing.add(group, "pix", Arrays.copyOf(samples.pixels(), count));
      pointing.add(
          group,
          "psi",
          IntStream.range(0, count).map(t -> bins[t] == 0 ? ANGLE_BINS : bins[t]).toArray());
      pointing.add(group, "flag", Arrays.copyOf(samples.flags(), count));
      group.putDataset("outP", new double[2]);
      double gain = detector.gain();
      scan.noise(i)
          .map(noise -> new double[] {gain, noise.sigma() / gain, noise.kneeHz(), noise.alpha()})
          .ifPresent(scalars -> group.putDataset("scalars", scalars));
      if (band.diodes()) {
        int[] reference = digitised(REFERENCE_KELVIN, 0);
        int[] sky = digitised(SKY_KELVIN, 1 / gain);
        diodes.add(group, "diodes", reference, sky, reference, sky);
      } else {
        group.putDataset("tod", signal());
      }
    }
    HuffmanEncoder code = pointing.write(1);
    common.putDataset("hufftree", code.tree());
    common.putDataset("huffsymb", code.symbols());
    if (band.diodes()) {
      code = diodes.write(2);
      common.putDataset("hufftree2", code.tree());
      common.putDataset(
          "huffsymb2",
          floats(Arrays.stream(code.symbols()).asDoubleStream().toArray(), code.symbols().length));
    }
  }

  private int[] digitised(double loadKelvin, double kelvinPerSignal) {
    return Arrays.stream(samples.signal(), 0, samples.count())
        .mapToInt(signal -> (int) Math.rint((loadKelvin + kelvinPerSignal * signal) / STEP_KELVIN))
        .toArray();
  }

  private float[] signal() {
    return floats(samples.signal(), samples.count());
  }

  private static float[] floats(double[] values, int count) {
    float[] floats = new float[count];
    for (int i = 0; i < count; i++) {
      floats[i] = (float) values[i];
    }
    return floats;
  }

  /** Writes the signal of all PIDs as a {@code precomp_L2} file. */
  void writeDifferenced(Path target) {
    AtomicFile.write(
        target,
        partial -> {
          try (WritableHdfFile file = HdfFile.write(partial)) {
            for (int pid : source.pids()) {
              // jhdf writes only on closing, so each matrix is made then and never all held.
              file.putDataset(
                  groupName(pid),
                  new WritableDatasetImpl(0f, groupName(pid), file) {
                    @Override
                    public long write(HdfFileChannel channel, long position) {
                      return new WritableDatasetImpl(differenced(pid), getName(), file)
                          .write(channel, position);
                    }
                  });
            }
          }
        });
  }

  /** Commander drops the last samples to suit its FFTs; a multiple of 16 stands for that. */
  private float[][] differenced(int pid) {
    Scan scan = reader.read(pid);
    int count = scan.sampleCount() < 16 ? scan.sampleCount() : scan.sampleCount() & -16;
    float[][] rows = new float[band.detectors().size()][];
    Arrays.setAll(
        rows, i -> scan.load(i, samples) ? floats(samples.signal(), count) : new float[count]);
    return rows;
  }
}
