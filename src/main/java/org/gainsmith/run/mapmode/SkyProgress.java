package org.gainsmith.run.mapmode;

import java.nio.file.Path;

/** What the search for the maps needs of the run around it. All ranks make the same calls. */
public interface SkyProgress {
  /** Tells how much of a stage is done. It ends with {@link #checkStop}. */
  void share(String stage, double done);

  /** Throws, on all ranks, if the job is to stop. */
  void checkStop();

  void message(String text);

  void warning(String text);

  /** Waits until no other run writes in this folder, and keeps others out. */
  Lock lock(Path folder);

  /** A hold on a folder. */
  @FunctionalInterface
  interface Lock extends AutoCloseable {
    @Override
    void close();
  }
}
