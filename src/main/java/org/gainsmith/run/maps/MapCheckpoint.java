package org.gainsmith.run.maps;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.gainsmith.chain.store.OutputFolder;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.Hdf5Format;
import org.gainsmith.io.Hdf5Reader;
import org.gainsmith.io.Hdf5Writer;
import org.gainsmith.io.PercentEscape;
import org.gainsmith.parallel.Communicator;

/**
 * The sums of an unfinished {@link MapPass}, from which any number of ranks can go on. Each rank
 * writes its pixels as parts; then rank 0 replaces the index, which names the parts and the tasks
 * that they hold. A kill at any moment thus leaves a whole checkpoint or none.
 */
public final class MapCheckpoint {
  public static final Hdf5Format FORMAT = new Hdf5Format("gainsmith-map-checkpoint", 1);

  /** Writing takes a second or two, at nside 512. */
  public static final Duration USUAL_INTERVAL = Duration.ofMinutes(2);

  private static final String SUFFIX = ".checkpoint";
  private static final String INDEX = "index.h5";
  private static final String OWN_FILES = "(index|sums_\\d+_\\d+_\\d+)\\.h5(\\.partial)?";

  private final Path folder;
  private final String stamp;
  private final Duration interval;
  private long lastNanos = System.nanoTime();

  /**
   * A band's checkpoint.
   *
   * @param stamp changes with anything that changes the maps; other checkpoints are not taken up
   * @param interval between checkpoints while the pass goes on
   */
  public MapCheckpoint(Path mapsFolder, String band, String stamp, Duration interval) {
    folder = mapsFolder.resolve("." + PercentEscape.OUTPUT_FILES.escape(band) + SUFFIX);
    this.stamp = stamp;
    this.interval = interval;
  }

  /** Removes every band's checkpoint. */
  public static void clearAll(Path mapsFolder) {
    OutputFolder.list(mapsFolder, "\\..+\\" + SUFFIX).forEach(MapCheckpoint::clear);
  }

  /** Removes this checkpoint; call it on one rank. */
  public void clear() {
    clear(folder);
  }

  private static void clear(Path folder) {
    folder.resolve(INDEX).toFile().delete();
    OutputFolder.list(folder, OWN_FILES).forEach(file -> file.toFile().delete());
    folder.toFile().delete();
  }

  /** By this rank's clock. */
  boolean isDue() {
    return System.nanoTime() - lastNanos >= interval.toNanos();
  }

  /** Collective. There must be more tasks done than in the checkpoint before. */
  void save(BinnedMaps maps, BitSet doneTasks, Communicator world) {
    String prefix = "sums_" + doneTasks.cardinality() + "_";
    StringBuilder names = new StringBuilder();
    for (int share = 0; share < maps.shares(); share++) {
      double[] message = maps.message(share);
      if (message.length > 0) {
        String name = prefix + world.rank() + "_" + share + ".h5";
        Hdf5Writer.write(folder.resolve(name), FORMAT, out -> out.put("sums", message));
        names.append(name).append('\n');
      }
    }
    List<String> parts =
        Arrays.stream(world.gather(names.toString().getBytes(UTF_8), 0))
            .flatMap(bytes -> new String(bytes, UTF_8).lines())
            .toList();
    if (world.rank() == 0) {
      Hdf5Writer.write(
          folder.resolve(INDEX),
          FORMAT,
          out -> {
            out.put("stamp", stamp);
            out.put("done_tasks", doneTasks.stream().toArray());
            out.put("parts", parts.toArray(String[]::new));
          });
      OutputFolder.list(folder, "sums_.*").stream()
          .filter(file -> !parts.contains(String.valueOf(file.getFileName())))
          .forEach(file -> file.toFile().delete());
    }
    // Rank 0 must not take the parts of the next checkpoint for old ones.
    world.any(true);
    lastNanos = System.nanoTime();
  }

  /**
   * Fills empty maps with the stored sums. Collective.
   *
   * @return the tasks that they hold; none, and no sums, unless a whole checkpoint has this stamp
   */
  BitSet restore(BinnedMaps maps, Communicator world, Consumer<String> warn) {
    Index own = world.rank() == 0 ? read(this::index, warn).orElse(Index.NONE) : Index.NONE;
    BitSet done = BitSet.valueOf(world.broadcast(own.doneTasks.toByteArray(), 0));
    byte[] names = world.broadcast(String.join("\n", own.parts).getBytes(UTF_8), 0);
    List<String> parts = new String(names, UTF_8).lines().toList();
    for (int first = 0; first < parts.size(); first += world.size()) {
      int mine = first + world.rank();
      Optional<double[]> message =
          mine < parts.size()
              ? read(() -> sums(parts.get(mine)), problem -> {})
              : Optional.of(new double[0]);
      if (world.any(message.isEmpty())) {
        warn.accept("a file in " + folder + " is missing or damaged, so the maps start again");
        maps.clear();
        done.clear();
        break;
      }
      maps.distribute(message.orElseThrow());
    }
    if (done.isEmpty() && world.rank() == 0) {
      clear();
    }
    return done;
  }

  private record Index(BitSet doneTasks, List<String> parts) {
    static final Index NONE = new Index(new BitSet(), List.of());
  }

  private Index index() {
    if (!folder.resolve(INDEX).toFile().exists()) {
      return Index.NONE;
    }
    try (Hdf5Reader in = Hdf5Reader.open(folder.resolve(INDEX), FORMAT)) {
      BitSet done = new BitSet();
      Arrays.stream(in.ints("done_tasks")).forEach(done::set);
      return in.text("stamp").equals(stamp) ? new Index(done, in.texts("parts")) : Index.NONE;
    }
  }

  private double[] sums(String part) {
    try (Hdf5Reader in = Hdf5Reader.open(folder.resolve(part), FORMAT)) {
      return in.doubles("sums");
    }
  }

  /** A checkpoint only saves time, so one that cannot be read stops nothing. */
  private static <T> Optional<T> read(Supplier<T> reader, Consumer<String> warn) {
    try {
      return Optional.of(reader.get());
    } catch (BadInputException e) {
      warn.accept(e.getMessage() + "; the maps start again");
      return Optional.empty();
    }
  }
}
