package org.gainsmith.run.sizing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.IoErrors;
import org.gainsmith.io.RunFailedException;
import org.gainsmith.parallel.Communicator;

/** A new folder that all ranks use, and that rank 0 removes at the end. */
public record Scratch(Path folder, boolean owner) implements AutoCloseable {
  /** Collective. */
  public static Scratch in(Path parent, Communicator world) {
    try {
      String name =
          world.rank() == 0
              ? Files.createTempDirectory(parent, "gainsmith-scratch-").toString()
              : "";
      name = new String(world.broadcast(name.getBytes(UTF_8), 0), UTF_8);
      return new Scratch(Path.of(name), world.rank() == 0);
    } catch (IOException e) {
      throw new BadInputException(parent, "cannot hold a scratch folder: " + IoErrors.reason(e), e);
    }
  }

  @Override
  public void close() {
    if (owner) {
      try (Stream<Path> files = Files.walk(folder)) {
        files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      } catch (IOException e) {
        throw new RunFailedException("cannot remove " + folder + ": " + IoErrors.reason(e), e);
      }
    }
  }
}
