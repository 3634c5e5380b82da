package org.gainsmith.run.mapmode;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.noise.NoiseSpectrum;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.sampler.linearmap.MapAccumulator;
import org.gainsmith.sampler.linearmap.MapPoint;
import org.gainsmith.sampler.linearmap.MapPoint.DetectorPoint;
import org.gainsmith.sampler.map.MapScan;
import org.gainsmith.sampler.map.ScanSupply.Wanted;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;

/**
 * What one scan costs in the passes that find a band's map, from a trial on this thread under a
 * made-up gain and noise.
 *
 * @param passSeconds to read it and add it to the sums
 * @param matrixSeconds more, in the rounds that also add it to the normal matrix
 * @param pixels of the sampled map that it crosses
 */
public record SkyTrial(double passSeconds, double matrixSeconds, double pixels) {
  private static final NoiseSpectrum NOISE = new NoiseSpectrum(1e-3, 0.1, -1);
  private static final SkyTrial FREE = new SkyTrial(0, 0, 0);

  /** Tries scans from all over the data. Java compiles the code in the first half of the time. */
  public static SkyTrial of(BandInput input, int nside, double seconds) {
    try (ScanReader files = input.source().open()) {
      Bench bench = new Bench(MappedBand.of(input, nside, true, Optional.empty()), files);
      bench.meanOver(seconds / 2);
      return bench.meanOver(seconds / 2);
    }
  }

  private static final class Bench {
    /** A prime, so that steps of it visit the whole mission. */
    private static final long STRIDE = 7919;

    private final MappedBand band;
    private final ScanReader files;
    private final SignalModel model;
    private final int[] group;
    private final MapPoint point;
    private final Samples samples = new Samples();
    private Optional<Tools> tools = Optional.empty();
    private long tried;

    private record Tools(ScanPacker packer, MapAccumulator sums, MapAccumulator withMatrix) {}

    Bench(MappedBand band, ScanReader files) {
      this.band = band;
      this.files = files;
      group = band.input().skyGroups().get(0);
      model = band.input().signalModel(group);
      double[] one = {1};
      double[] coefficients = new double[band.spec().templates().size()];
      point =
          new MapPoint(
              1,
              band.spec().startKelvin(),
              List.of(new DetectorPoint(coefficients, one, one, one)));
    }

    SkyTrial meanOver(double seconds) {
      int[] pids = band.input().source().pids();
      double[] totals = new double[3];
      int scans = 0;
      long end = System.nanoTime() + (long) (seconds * 1e9);
      // The first PIDs that are tried may all be excluded, or empty.
      for (int i = 0; System.nanoTime() < end || (scans == 0 && i < pids.length); i++) {
        int pid = pids[(int) (STRIDE * tried++ % pids.length)];
        for (SkyTrial scan : tryPid(pid)) {
          totals[0] += scan.passSeconds;
          totals[1] += scan.matrixSeconds;
          totals[2] += scan.pixels;
          scans++;
        }
      }
      return scans == 0
          ? FREE
          : new SkyTrial(totals[0] / scans, Math.max(0, totals[1] / scans), totals[2] / scans);
    }

    private List<SkyTrial> tryPid(int pid) {
      int[] used = IntStream.of(group).filter(d -> !band.input().isExcluded(d, pid)).toArray();
      if (used.length == 0) {
        return List.of();
      }
      Scan scan = files.read(pid);
      return IntStream.of(used)
          .mapToObj(d -> tryScan(scan, d, pid))
          .flatMap(Optional::stream)
          .toList();
    }

    private Optional<SkyTrial> tryScan(Scan scan, int detector, int pid) {
      long start = System.nanoTime();
      if (!scan.load(detector, samples)) {
        return Optional.empty();
      }
      Tools with = tools.orElseGet(this::toolsForTheseSamples);
      tools = Optional.of(with);
      MapScan packed =
          with.packer.pack(
              new Wanted(detector, pid, NOISE), samples, scan.velocityMetresPerSecond());
      if (packed.pixels().length == 0) {
        return Optional.empty();
      }
      var input =
          List.of(new MapAccumulator.Input(0, 0, band.withSpecTemplates(packed), new double[0]));
      long read = System.nanoTime();
      with.sums.add(input);
      long summed = System.nanoTime();
      with.withMatrix.add(input);
      long forMatrix = (System.nanoTime() - summed) - (summed - read);
      return Optional.of(
          new SkyTrial((summed - start) * 1e-9, forMatrix * 1e-9, packed.pixels().length));
    }

    private Tools toolsForTheseSamples() {
      int nside = band.spec().nside();
      BlockGrid blocks =
          new BlockGrid(
              BlockLength.samples(band.input(), samples, nside),
              band.input().source().sampleRateHz());
      return new Tools(
          band.packer(model, nside, blocks),
          new MapAccumulator(point, Optional.of(point), blocks, 1),
          new MapAccumulator(point, Optional.empty(), blocks, 1));
    }
  }
}
