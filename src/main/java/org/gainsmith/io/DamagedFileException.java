package org.gainsmith.io;

import java.nio.file.Path;

/** One of our own files is truncated or corrupted. Callers that can make it again catch this. */
public final class DamagedFileException extends BadInputException {
  public DamagedFileException(Path file, String problem) {
    super(file, "is damaged (" + problem + ")");
  }

  public DamagedFileException(Path file, String problem, Throwable cause) {
    super(file, "is damaged (" + problem + ")", cause);
  }
}
