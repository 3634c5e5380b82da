package org.gainsmith.run.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.Hdf5Format;
import org.gainsmith.io.Hdf5Reader;
import org.gainsmith.io.Hdf5Writer;
import org.gainsmith.io.RunFailedException;
import org.gainsmith.parallel.Communicator;

/**
 * Answers of yes or no that only a band's signal can give. They are kept with the cache, so that a
 * later start needs neither maps nor samples.
 */
final class Findings {
  private static final Hdf5Format FORMAT = new Hdf5Format("gainsmith-finding", 1);
  private static final String DATASET = "answer";

  /** Those that the cache lacks, on the first rank, by the name of their file. */
  private final Map<String, Boolean> fresh = new HashMap<>();

  /**
   * Every rank must call it; only the first reads, and none writes.
   *
   * @param question names the finding among those of this band's inputs
   * @throws BadInputException on every rank, if {@code look} throws it
   */
  boolean ask(
      String question, BandInput band, BooleanSupplier look, Path cacheFolder, Communicator world) {
    List<Object> inputs = List.of(BandFingerprints.of(band, world), band.sky().describe());
    String name = question + "-" + Digests.ofText(inputs.toString()) + ".h5";
    boolean answer = false;
    String refusal = "";
    if (world.rank() == 0) {
      try {
        answer =
            read(cacheFolder.resolve(name))
                .orElseGet(() -> fresh.computeIfAbsent(name, any -> look.getAsBoolean()));
      } catch (BadInputException e) {
        refusal = String.valueOf(e.getMessage());
      }
    }
    refusal = new String(world.broadcast(refusal.getBytes(UTF_8), 0), UTF_8);
    if (!refusal.isEmpty()) {
      throw new BadInputException(refusal);
    }
    return world.any(answer);
  }

  /** Empty if the file is missing or damaged. */
  private static Optional<Boolean> read(Path file) {
    if (!Files.exists(file)) {
      return Optional.empty();
    }
    try (Hdf5Reader in = Hdf5Reader.open(file, FORMAT)) {
      in.verify();
      return Optional.of(in.ints(DATASET)[0] != 0);
    } catch (BadInputException damaged) {
      return Optional.empty();
    }
  }

  /** Adds the new answers to a cache. */
  void store(Path cacheFolder) {
    try {
      fresh.forEach((name, answer) -> write(cacheFolder.resolve(name), answer));
    } catch (RunFailedException e) {
      // The cache may be read-only, or another run may be storing the same. A later start then
      // only has to look again.
    }
  }

  static void write(Path file, boolean answer) {
    Hdf5Writer.write(file, FORMAT, out -> out.put(DATASET, new int[] {answer ? 1 : 0}));
  }
}
