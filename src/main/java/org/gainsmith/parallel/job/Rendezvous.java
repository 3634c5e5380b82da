package org.gainsmith.parallel.job;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.concurrent.TimeUnit;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.IoErrors;

/**
 * How the tasks of an srun step find rank 0: through a short-lived file on the file system that
 * they share. The file is named after the step and the port is the system's choice, so jobs that
 * share a node or a folder cannot meet.
 */
final class Rendezvous {
  private final Path file;

  Rendezvous(String step) {
    String chosen = System.getenv().getOrDefault("GAINSMITH_RENDEZVOUS", "");
    Path folder = Path.of(chosen).toAbsolutePath();
    if (chosen.isEmpty() && !Files.isWritable(folder)) {
      folder = Path.of(System.getProperty("user.home"));
    }
    file = folder.resolve(".gainsmith-step-" + step);
  }

  /** Posts the supervisor's address until every rank has joined. */
  void post(Supervisor supervisor) {
    supervisor.afterJoining(() -> file.toFile().delete());
    try {
      // Only its owner can read a temporary file.
      Path draft = Files.createTempFile(file.getParent(), ".gainsmith-", "");
      Files.writeString(draft, supervisor.address().text());
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new BadInputException(
          "cannot write "
              + file
              + " ("
              + IoErrors.reason(e)
              + "); set GAINSMITH_RENDEZVOUS to a folder that all nodes share");
    }
  }

  /** Waits for the address and connects to it. One left by a killed job is tried until replaced. */
  SupervisorClient join(int rank, int size) throws IOException {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(Supervisor.JOIN_SECONDS);
    for (long pauseMillis = 10; ; pauseMillis = Math.min(pauseMillis * 5 / 4, 1000)) {
      try {
        return SupervisorClient.connect(
            SupervisorAddress.parse(Files.readString(file)), rank, size);
      } catch (IOException e) {
        if (System.nanoTime() > deadline) {
          throw e instanceof NoSuchFileException
              ? new IOException(
                  "rank 0 did not write "
                      + file
                      + "; it has died, or GAINSMITH_RENDEZVOUS must name a folder that all nodes"
                      + " share")
              : e;
        }
      }
      Daemon.sleep(pauseMillis);
      refreshFolder();
    }
  }

  /** NFS remembers that a file was absent until its folder is opened again. */
  @SuppressWarnings("StreamResourceLeak") // It is closed at once.
  private void refreshFolder() throws IOException {
    Files.newDirectoryStream(file.resolveSibling("")).close();
  }
}
