package org.gainsmith.io;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** Writes a file so that readers, and a run resumed after a crash, see all of it or none. */
public final class AtomicFile {
  /** Ends the name of a file that is still being written. */
  public static final String PARTIAL_SUFFIX = ".partial";

  /** Fills a new file. */
  @FunctionalInterface
  public interface Content {
    void writeTo(Path file) throws IOException;
  }

  private AtomicFile() {}

  /**
   * Writes under a temporary name, forces the bytes to disk and renames.
   *
   * @throws RunFailedException naming the file and the system's reason, such as a full disk
   */
  public static void write(Path target, Content content) {
    Path folder = target.toAbsolutePath().resolveSibling("");
    Path partial = folder.resolve(target.getFileName() + PARTIAL_SUFFIX);
    try {
      Files.createDirectories(folder);
      Files.deleteIfExists(partial);
      content.writeTo(partial);
      force(partial, StandardOpenOption.WRITE);
      Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
      force(folder, StandardOpenOption.READ);
    } catch (IOException | RuntimeException e) {
      partial.toFile().delete();
      throw failure(target, e);
    }
  }

  private static void force(Path path, StandardOpenOption mode) throws IOException {
    try (FileChannel channel = FileChannel.open(path, mode)) {
      channel.force(true);
    }
  }

  /** Libraries wrap the system's error in their own; anything without one is passed on as it is. */
  private static RuntimeException failure(Path target, Exception thrown) {
    if (thrown instanceof BadInputException badInput) {
      return badInput;
    }
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      if (cause instanceof IOException io) {
        return new RunFailedException(
            "cannot write " + target + ": " + IoErrors.reason(io), thrown);
      }
    }
    return (RuntimeException) thrown;
  }
}
