package org.gainsmith.tod.observations;

import java.nio.file.Path;
import org.gainsmith.io.BadInputException;

/**
 * The files' attributes fit either {@link ReadingOptions.TimeSplit}, and the plate's angle depends
 * on which it is. The signal may yet tell; if not, the message asks the user.
 */
public final class UnknownTimeSplit extends BadInputException {
  public UnknownTimeSplit(Path file, String problem) {
    super(file, problem);
  }
}
