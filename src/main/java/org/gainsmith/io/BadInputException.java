package org.gainsmith.io;

import java.nio.file.Path;

/**
 * Something the user gave cannot be used. The message names the file or key and the cause; the
 * program prints it without a stack trace and exits with status 2.
 */
public class BadInputException extends RuntimeException {
  public BadInputException(String message) {
    super(message);
  }

  public BadInputException(Path file, String problem) {
    super(file + ": " + problem);
  }

  public BadInputException(Path file, String problem, Throwable cause) {
    super(file + ": " + problem, cause);
  }
}
