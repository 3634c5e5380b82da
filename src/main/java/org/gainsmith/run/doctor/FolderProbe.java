package org.gainsmith.run.doctor;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.gainsmith.io.IoErrors;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.job.Daemon;

/** Tries whether all ranks can write into one and the same folder, and leaves nothing behind. */
final class FolderProbe {
  /** A network file system may take this long to show what another node has made. */
  private static final int PATIENCE_MILLIS = 3000;

  private static final int PAUSE_MILLIS = 100;

  private FolderProbe() {}

  /**
   * Rank 0 makes a subfolder of a random name, and every rank must find it and write there.
   * Collective.
   *
   * @param role such as "the output folder"
   * @param remedy how to choose another folder
   * @return this rank's problem, if any
   */
  static Optional<String> run(Path folder, String role, String remedy, Communicator world) {
    byte[] name = (".gainsmith-doctor-" + UUID.randomUUID()).getBytes(UTF_8);
    Path probe = folder.resolve(new String(world.broadcast(name, 0), UTF_8));
    List<Path> made = new ArrayList<>();
    Optional<String> cause = world.rank() == 0 ? makeFolders(probe, made) : Optional.empty();
    if (!world.any(cause.isPresent())) {
      cause = appears(probe) ? write(probe.resolve("rank-" + world.rank())) : notShared();
    }
    world.any(false); // Waits until every rank has removed its file.
    made.stream().map(Path::toFile).forEach(File::delete);
    return cause.map(text -> "%s %s %s; %s".formatted(role, folder, text, remedy));
  }

  private static Optional<String> notShared() {
    return Optional.of("is not the one that rank 0 sees");
  }

  /** Adds the folders that were lacking to {@code made}, innermost first. */
  private static Optional<String> makeFolders(Path probe, List<Path> made) {
    for (Path at = probe.toAbsolutePath(); at != null && Files.notExists(at); at = at.getParent()) {
      made.add(at);
    }
    try {
      Files.createDirectories(probe);
      return Optional.empty();
    } catch (IOException e) {
      return unwritable(e);
    }
  }

  private static boolean appears(Path probe) {
    for (int waited = 0; waited < PATIENCE_MILLIS && !Files.exists(probe); waited += PAUSE_MILLIS) {
      Daemon.sleep(PAUSE_MILLIS);
      // NFS remembers that a name was absent until its folder is listed again.
      for (Path at = probe.getParent(); at != null && at.toFile().list() == null; ) {
        at = at.getParent();
      }
    }
    return Files.exists(probe);
  }

  private static Optional<String> write(Path file) {
    try {
      Files.write(file, new byte[4096], StandardOpenOption.CREATE_NEW, StandardOpenOption.SYNC);
      return Optional.empty();
    } catch (IOException e) {
      return unwritable(e);
    } finally {
      file.toFile().delete();
    }
  }

  private static Optional<String> unwritable(IOException error) {
    return Optional.of("cannot be written (" + IoErrors.reason(error) + ")");
  }
}
