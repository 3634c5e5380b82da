package org.gainsmith.run.mapmode;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.parallel.Workers;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.sampler.map.MapScan;
import org.gainsmith.sampler.map.MapSpec.Wanted;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;

/**
 * Reads the scans that one rank is to hold.
 *
 * @param finish applied to each scan once it is packed
 * @param progress is told the share that is done, equally often on every rank
 */
record ScanLoader(
    BandInput band,
    int nside,
    BlockGrid blocks,
    UnaryOperator<MapScan> finish,
    int threads,
    DoubleConsumer progress) {
  private static final int ROUNDS = 50;

  List<MapScan> load(List<Wanted> wanted) {
    MapScan[] scans = new MapScan[wanted.size()];
    List<int[]> groups = band.skyGroups();
    Workers workers = new Workers(threads);
    for (int g = 0; g < groups.size(); g++) {
      int[] group = groups.get(g);
      // In the order of PIDs, so that each is opened once for all its detectors.
      int[] order =
          IntStream.range(0, wanted.size())
              .filter(i -> Arrays.binarySearch(group, wanted.get(i).detector()) >= 0)
              .boxed()
              .sorted(Comparator.comparingInt(i -> wanted.get(i).pid()))
              .mapToInt(Integer::intValue)
              .toArray();
      List<Reader> readers = order.length == 0 ? List.of() : readers(band.signalModel(group));
      try {
        for (int round = 0; round < ROUNDS; round++) {
          int firstPart = round * threads;
          workers.map(
              IntStream.range(0, readers.size()).boxed().toList(),
              thread -> readers.get(thread).read(part(order, firstPart + thread), wanted, scans));
          progress.accept((g + (round + 1.0) / ROUNDS) / groups.size());
        }
      } finally {
        readers.forEach(reader -> reader.files.close());
      }
    }
    return List.of(scans);
  }

  private List<Reader> readers(SignalModel model) {
    return IntStream.range(0, threads)
        .mapToObj(
            thread ->
                new Reader(
                    this,
                    band.source().open(),
                    new ScanPacker(model, nside, blocks, band.flagMask())))
        .toList();
  }

  private int[] part(int[] all, int number) {
    long parts = (long) ROUNDS * threads;
    return Arrays.copyOfRange(
        all,
        (int) (all.length * (long) number / parts),
        (int) (all.length * (number + 1L) / parts));
  }

  private record Reader(ScanLoader loader, ScanReader files, ScanPacker packer) {
    int read(int[] indices, List<Wanted> wanted, MapScan[] into) {
      Samples samples = new Samples();
      for (int next = 0; next < indices.length; ) {
        int pid = wanted.get(indices[next]).pid();
        Scan scan = files.read(pid);
        for (; next < indices.length && wanted.get(indices[next]).pid() == pid; next++) {
          Wanted one = wanted.get(indices[next]);
          if (!scan.load(one.detector(), samples)) {
            throw new BadInputException(
                "band "
                    + loader.band.name()
                    + ": PID "
                    + pid
                    + " has lost data since its reduction");
          }
          into[indices[next]] =
              loader.finish.apply(
                  packer.pack(
                      samples, one.detector(), scan.velocityMetresPerSecond(), one.noise()));
        }
      }
      return indices.length;
    }
  }
}
