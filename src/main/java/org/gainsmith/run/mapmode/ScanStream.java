package org.gainsmith.run.mapmode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Workers;
import org.gainsmith.run.input.BandInput;
import org.gainsmith.sampler.map.ScanSupply.Wanted;
import org.gainsmith.signal.SignalModel;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;

/**
 * Reads some of a band's scans on this rank's threads, and hands on what is made of them in an
 * order that does not depend on the threads: by sky group, and within a group by PID.
 *
 * @param progress is told the share that is done, equally often on every rank
 */
record ScanStream(BandInput band, int threads, DoubleConsumer progress) {
  private static final int PROGRESS_STEPS = 50;

  /** A thread takes about this many samples at a time, which bounds the results that wait. */
  private static final int SAMPLES_PER_TASK = 1 << 21;

  private static final int MAX_SCANS_PER_TASK = 64;

  /** Makes something of one scan. One object serves one thread. */
  @FunctionalInterface
  interface Work<T> {
    T apply(Wanted scan, Samples samples, double[] velocityMetresPerSecond);
  }

  /**
   * Reads the wanted scans.
   *
   * @param work makes each thread's worker, for the model of a sky group
   * @param collect is given some scans and their results at a time, on this thread
   */
  <T> void read(
      List<Wanted> wanted,
      Function<SignalModel, Work<T>> work,
      BiConsumer<List<Wanted>, List<T>> collect) {
    List<int[]> groups = band.skyGroups();
    Workers workers = new Workers(threads);
    for (int g = 0; g < groups.size(); g++) {
      int[] group = groups.get(g);
      List<Wanted> scans =
          wanted.stream()
              .filter(scan -> Arrays.binarySearch(group, scan.detector()) >= 0)
              .sorted(Comparator.comparingInt(Wanted::pid))
              .toList();
      List<Reader<T>> readers = new ArrayList<>();
      try {
        if (!scans.isEmpty()) {
          SignalModel model = band.signalModel(group);
          IntStream.range(0, threads)
              .forEach(t -> readers.add(new Reader<>(band, work.apply(model))));
        }
        for (long step = 1, done = 0; step <= PROGRESS_STEPS; step++) {
          while (done < scans.size() * step / PROGRESS_STEPS) {
            long most = (long) threads * readers.get(0).scansPerTask;
            List<Wanted> batch =
                scans.subList((int) done, (int) Math.min(scans.size(), done + most));
            collect.accept(batch, readBatch(batch, readers, workers));
            done += batch.size();
          }
          progress.accept((g + (double) step / PROGRESS_STEPS) / groups.size());
        }
      } finally {
        readers.forEach(reader -> reader.files.close());
      }
    }
  }

  private <T> List<T> readBatch(List<Wanted> batch, List<Reader<T>> readers, Workers workers) {
    int size = batch.size();
    return workers
        .map(
            IntStream.range(0, threads).boxed().toList(),
            t -> readers.get(t).read(batch.subList(size * t / threads, size * (t + 1) / threads)))
        .stream()
        .flatMap(List::stream)
        .toList();
  }

  private static final class Reader<T> {
    private final String band;
    private final ScanReader files;
    private final Work<T> work;
    private final Samples samples = new Samples();
    private int scansPerTask = 1;

    Reader(BandInput band, Work<T> work) {
      this.band = band.name();
      this.work = work;
      files = band.source().open();
    }

    List<T> read(List<Wanted> scans) {
      List<T> results = new ArrayList<>();
      for (int next = 0; next < scans.size(); ) {
        int pid = scans.get(next).pid();
        Scan scan = files.read(pid);
        for (; next < scans.size() && scans.get(next).pid() == pid; next++) {
          if (!scan.load(scans.get(next).detector(), samples)) {
            throw new BadInputException(
                "band " + band + ": PID " + pid + " has lost data since its reduction");
          }
          results.add(work.apply(scans.get(next), samples, scan.velocityMetresPerSecond()));
        }
        int fitting = SAMPLES_PER_TASK / Math.max(1, samples.count());
        scansPerTask = Math.max(1, Math.min(fitting, MAX_SCANS_PER_TASK));
      }
      return results;
    }
  }
}
