package org.gainsmith.io;

/**
 * A foreseen failure that is not the input's fault, such as a full disk or a solver that does not
 * converge. The program prints the message without a stack trace and exits with status 1.
 */
public final class RunFailedException extends RuntimeException {
  public RunFailedException(String message) {
    super(message);
  }

  public RunFailedException(String message, Throwable cause) {
    super(message, cause);
  }
}
