package org.gainsmith.run.mapmode;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.Pipeline;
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
 * @param ranks those that read together, each its own scans
 * @param progress is told the share that they have done, equally often on every rank
 */
record ScanStream(BandInput band, Communicator ranks, int threads, DoubleConsumer progress) {
  private static final int MOST_REPORTS = 50;

  /**
   * Ranks meet by the clock to add up their progress. If they met after equal shares of their
   * scans, each meeting would wait for the slowest.
   */
  private static final Duration BETWEEN_MEETINGS = Duration.ofSeconds(1);

  /** A thread takes about this many samples at a time, which bounds the results that wait. */
  private static final int SAMPLES_PER_TASK = 1 << 21;

  private static final int MAX_SCANS_PER_TASK = 64;

  /** Makes something of one scan. One object serves one thread. */
  @FunctionalInterface
  interface Work<T> {
    T apply(Wanted scan, Samples samples, double[] velocityMetresPerSecond);
  }

  /**
   * Reads the wanted scans. Collective.
   *
   * @param work makes each thread's worker, for the model of a sky group
   * @param collect is given some scans and their results at a time, on this thread
   */
  <T> void read(
      List<Wanted> wanted,
      Function<SignalModel, Work<T>> work,
      BiConsumer<List<Wanted>, List<T>> collect) {
    List<int[]> groups = band.skyGroups();
    for (int g = 0; g < groups.size(); g++) {
      int[] group = groups.get(g);
      List<Wanted> scans =
          wanted.stream()
              .filter(scan -> Arrays.binarySearch(group, scan.detector()) >= 0)
              .sorted(Comparator.comparingInt(Wanted::pid))
              .toList();
      int groupsDone = g;
      readGroup(
          scans,
          scans.isEmpty() ? List.of() : workers(band.signalModel(group), work),
          collect,
          share -> progress.accept((groupsDone + share) / groups.size()));
    }
  }

  private <T> List<Work<T>> workers(SignalModel model, Function<SignalModel, Work<T>> work) {
    return IntStream.range(0, threads).mapToObj(t -> work.apply(model)).toList();
  }

  private <T> void readGroup(
      List<Wanted> scans,
      List<Work<T>> workers,
      BiConsumer<List<Wanted>, List<T>> collect,
      DoubleConsumer report) {
    Tasks tasks = new Tasks(scans);
    List<Reader<T>> readers = workers.stream().map(w -> new Reader<>(band, w, tasks)).toList();
    try (var results = new Pipeline<>(tasks, readers)) {
      report.accept(0);
      int done = 0;
      for (double share = 0; share < 1; ) {
        int least = done + scans.size() / MOST_REPORTS;
        long due = System.nanoTime() + (ranks.size() == 1 ? 0 : BETWEEN_MEETINGS.toNanos());
        while (results.hasNext() && (done <= least || System.nanoTime() - due < 0)) {
          List<T> batch = nextBatch(results);
          collect.accept(scans.subList(done, done + batch.size()), batch);
          done += batch.size();
        }
        double[] counts = {done, scans.size()};
        ranks.sum(counts);
        share = counts[1] == 0 ? 1 : counts[0] / counts[1];
        report.accept(share);
      }
    } finally {
      readers.forEach(reader -> reader.files.close());
    }
  }

  /** The collector may have threads of its own, and gets enough for all of them. */
  private <T> List<T> nextBatch(Pipeline<List<Wanted>, List<T>> results) {
    List<T> batch = new ArrayList<>();
    for (int t = 0; t < threads && results.hasNext(); t++) {
      batch.addAll(results.next());
    }
    return batch;
  }

  /** Cuts the scans into tasks, judging their length by the scan that was read last. */
  private static final class Tasks implements Iterator<List<Wanted>> {
    private final List<Wanted> scans;
    private final AtomicInteger samplesPerScan = new AtomicInteger(SAMPLES_PER_TASK);
    private int next;

    Tasks(List<Wanted> scans) {
      this.scans = scans;
    }

    @Override
    public boolean hasNext() {
      return next < scans.size();
    }

    @Override
    public List<Wanted> next() {
      int fitting = SAMPLES_PER_TASK / Math.max(1, samplesPerScan.get());
      int first = next;
      next = Math.min(scans.size(), first + Math.max(1, Math.min(fitting, MAX_SCANS_PER_TASK)));
      return scans.subList(first, next);
    }
  }

  private static final class Reader<T> implements Function<List<Wanted>, List<T>> {
    private final String band;
    private final ScanReader files;
    private final Work<T> work;
    private final Samples samples = new Samples();
    private final Tasks tasks;

    Reader(BandInput band, Work<T> work, Tasks tasks) {
      this.tasks = tasks;
      this.band = band.name();
      this.work = work;
      files = band.source().open();
    }

    @Override
    public List<T> apply(List<Wanted> scans) {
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
        tasks.samplesPerScan.set(samples.count());
      }
      return results;
    }
  }
}
