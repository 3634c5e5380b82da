package org.gainsmith.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.RunFailedException;

/** The program's exit statuses, and the one place where a failure is put into words. */
final class ExitStatus {
  static final int DONE = 0;
  static final int FAILED = 1;
  static final int BAD_INPUT = 2;
  static final int STOPPED = 75;

  private ExitStatus() {}

  /** Prints what went wrong, with a stack trace only if it was not foreseen. */
  static int report(Throwable thrown, PrintWriter err) {
    int status = describe(thrown, err);
    err.flush();
    return status;
  }

  private static int describe(Throwable thrown, PrintWriter err) {
    // Thread pools wrap what their tasks throw.
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      if (cause instanceof BadInputException || cause instanceof RunFailedException) {
        err.println("gainsmith: " + cause.getMessage());
        return cause instanceof BadInputException ? BAD_INPUT : FAILED;
      }
      if (cause instanceof OutOfMemoryError) {
        long mebibytes = Runtime.getRuntime().maxMemory() >> 20;
        err.println(
            "gainsmith: out of memory with a heap of "
                + mebibytes
                + " MiB; use more ranks or a larger heap (`gainsmith inspect` shows the need)");
        return FAILED;
      }
    }
    if (thrown instanceof IOException || thrown instanceof UncheckedIOException) {
      err.println("gainsmith: " + thrown.getMessage());
    } else {
      err.println("gainsmith: internal error; please report it with the lines below");
      thrown.printStackTrace(err);
    }
    return FAILED;
  }
}
