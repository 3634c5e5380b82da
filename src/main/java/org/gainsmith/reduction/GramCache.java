package org.gainsmith.reduction;

import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Consumer;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.Hdf5Format;
import org.gainsmith.io.Hdf5Reader;
import org.gainsmith.io.Hdf5Writer;
import org.gainsmith.io.RunFailedException;
import org.gainsmith.reduction.PidReducer.Result;

/**
 * A task's results on disk: a folder of immutable HDF5 parts, each with some PIDs and one dataset
 * per detector. Names are unique and a PID's numbers are the same whoever computes them, so ranks,
 * and separate runs, write to one folder without locks.
 */
final class GramCache {
  static final Hdf5Format FORMAT = new Hdf5Format("gainsmith-cache", 2);

  /** No live writer takes this long over one part. */
  private static final Duration ABANDONED = Duration.ofHours(1);

  private final Path folder;
  private final ReductionTask task;

  GramCache(Path folder, ReductionTask task) {
    this.folder = folder;
    this.task = task;
  }

  /** Writes a part and returns its name. */
  String write(List<Result> unordered) {
    List<Result> results = unordered.stream().sorted(Comparator.comparingInt(Result::pid)).toList();
    int[] pids = results.stream().mapToInt(Result::pid).toArray();
    String name =
        String.format(
            Locale.ROOT, "part_%06d-%06d_%s.h5", pids[0], pids[pids.length - 1], UUID.randomUUID());
    Hdf5Writer.write(
        folder.resolve(name),
        FORMAT,
        out -> {
          out.put("pids", pids);
          out.put("fields", ReducedPid.FIELDS.toArray(String[]::new));
          out.put("unread", unread(results));
          for (int slot = 0; slot < task.detectors().length; slot++) {
            double[][] rows = new double[pids.length][];
            for (int i = 0; i < rows.length; i++) {
              rows[i] = results.get(i).detectors()[slot].toRow(task.columns());
            }
            out.put(dataset(slot), rows);
            String detector = task.source().detectors().get(task.detectors()[slot]);
            out.attribute(dataset(slot), "detector", detector);
          }
        });
    return name;
  }

  /** Pairs of slot and PID that could not be read, and were excluded at the time. */
  private static int[] unread(List<Result> results) {
    List<Integer> pairs = new ArrayList<>();
    for (Result result : results) {
      for (int slot = 0; slot < result.detectors().length; slot++) {
        if (result.detectors()[slot].status() == PidStatus.EXCLUDED) {
          pairs.addAll(List.of(slot, result.pid()));
        }
      }
    }
    return pairs.stream().mapToInt(Integer::intValue).toArray();
  }

  private static String dataset(int slot) {
    return "detector_" + slot;
  }

  /** Lists the parts, and removes what killed writers left behind. */
  List<String> list() {
    List<String> parts = new ArrayList<>();
    for (File file : Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0])) {
      if (file.getName().matches("part_[-_0-9a-f]+\\.h5")) {
        parts.add(file.getName());
      } else if (file.getName().endsWith(".h5" + AtomicFile.PARTIAL_SUFFIX)
          && System.currentTimeMillis() - file.lastModified() > ABANDONED.toMillis()) {
        file.delete();
      }
    }
    return parts.stream().sorted().toList();
  }

  /**
   * The PIDs of a part, after checking all of it. There are none if it skipped a PID that is now
   * wanted, or if it is damaged; then it is removed and {@code damaged} is told.
   */
  int[] verifiedPids(String part, Consumer<String> damaged) {
    try (Hdf5Reader in = Hdf5Reader.open(folder.resolve(part), FORMAT)) {
      in.verify();
      int[] unread = in.ints("unread");
      for (int i = 0; i < unread.length; i += 2) {
        if (!task.exclusions().contain(task.detectors()[unread[i]], unread[i + 1])) {
          return new int[0];
        }
      }
      return in.ints("pids");
    } catch (BadInputException e) {
      damaged.accept(e.getMessage() + "; its PIDs are reduced again");
      folder.resolve(part).toFile().delete();
      return new int[0];
    }
  }

  /** One detector's results for all listed PIDs. */
  ReducedPid[] read(List<String> parts, int slot) {
    int[] listed = task.source().pids();
    ReducedPid[] reduced = new ReducedPid[listed.length];
    for (String part : parts) {
      try (Hdf5Reader in = Hdf5Reader.open(folder.resolve(part), FORMAT)) {
        int[] pids = in.ints("pids");
        double[] rows = in.doubles(dataset(slot));
        int fields = rows.length / pids.length - DetectorGrams.packedSize(task.columns());
        for (int i = 0; i < pids.length; i++) {
          reduced[Arrays.binarySearch(listed, pids[i])] =
              ReducedPid.ofRow(rows, i, fields, task.columns());
        }
      } catch (BadInputException e) {
        throw new RunFailedException(
            e.getMessage() + "; every rank must see the cache, and a new start rebuilds it", e);
      }
    }
    return reduced;
  }
}
