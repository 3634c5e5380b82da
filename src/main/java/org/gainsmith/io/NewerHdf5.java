package org.gainsmith.io;

import java.nio.file.Path;
import java.util.Optional;

/** Tells a sound file that is too new for jhdf from a damaged one. */
public final class NewerHdf5 {
  private NewerHdf5() {}

  /**
   * The refusal to give if jhdf failed on layout version 5, in which HDF5 2.0 stores compressed
   * datasets under {@code libver="latest"}.
   */
  public static Optional<BadInputException> refusal(Path file, Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      String message = String.valueOf(cause.getMessage());
      if (message.startsWith("Unsupported data layout message") && message.endsWith("= 5")) {
        return Optional.of(
            new BadInputException(
                file,
                "holds compressed data in the newer layout of HDF5 2.0, which cannot be read yet;"
                    + " convert it with that release's `h5repack -f GZIP=4 OLD.h5 NEW.h5`",
                failure));
      }
    }
    return Optional.empty();
  }
}
