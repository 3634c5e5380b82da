package org.gainsmith.run;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.IoErrors;
import org.gainsmith.io.RunFailedException;

/**
 * Keeps a second run out of an output folder. The lock is the system's and ends with the process,
 * however that ends; the empty file that it is taken on means nothing, and stays.
 */
final class FolderLock implements AutoCloseable {
  private static final String FILE_NAME = ".gainsmith-lock";

  // Closing any channel to a file drops the process's lock on it, so no second one may be opened.
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path file;
  private final FileChannel channel;

  private FolderLock(Path file, FileChannel channel) {
    this.file = file;
    this.channel = channel;
  }

  /** Makes the folder if need be, and locks it. */
  static FolderLock take(Path folder, RunListener listener) {
    return tryToTake(folder, listener)
        .orElseThrow(
            () ->
                new BadInputException(
                    folder,
                    "is in use by another run; wait for it to end, or name another --output"));
  }

  /** The same; empty if another run has the lock. */
  static Optional<FolderLock> tryToTake(Path folder, RunListener listener) {
    Optional<FolderLock> lock = open(folder);
    try {
      if (lock.isPresent() && lock.get().channel.tryLock() == null) {
        lock.get().close();
        return Optional.empty();
      }
    } catch (IOException e) {
      // Lustre and NFS can be mounted without locks, which is no reason not to run.
      listener.warning(
          "%s cannot be locked (%s); see to it that no other run writes there"
              .formatted(folder, IoErrors.reason(e)));
    }
    return lock;
  }

  private static Optional<FolderLock> open(Path folder) {
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw new BadInputException(folder, "is a file, and the output must be a folder");
    }
    try {
      Files.createDirectories(folder);
      Path file = folder.toRealPath().resolve(FILE_NAME);
      synchronized (HELD) {
        if (HELD.contains(file)) {
          return Optional.empty();
        }
        FileChannel channel =
            FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        HELD.add(file);
        return Optional.of(new FolderLock(file, channel));
      }
    } catch (IOException e) {
      throw new BadInputException(
          folder, "cannot be used as the output folder: " + IoErrors.reason(e), e);
    }
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      throw new RunFailedException("cannot unlock " + file + ": " + IoErrors.reason(e), e);
    } finally {
      HELD.remove(file);
    }
  }
}
