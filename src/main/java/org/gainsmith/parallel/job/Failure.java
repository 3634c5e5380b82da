package org.gainsmith.parallel.job;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.RunFailedException;
import org.gainsmith.parallel.Transport;

/** Why a job ends early: the exit status, and what the user is told. */
public record Failure(int status, String message) {
  /**
   * Only a failure that nobody foresaw gets a stack trace.
   *
   * @param where names the rank, as a prefix; bad input is not a rank's fault and goes without it
   */
  public static Failure of(Throwable thrown, String where) {
    while ((thrown instanceof ExecutionException || thrown instanceof CompletionException)
        && thrown.getCause() != null) {
      thrown = thrown.getCause();
    }
    if (thrown instanceof BadInputException) {
      return new Failure(ExitStatus.BAD_INPUT, String.valueOf(thrown.getMessage()));
    }
    if (thrown instanceof RunFailedException) {
      return new Failure(ExitStatus.FAILED, where + thrown.getMessage());
    }
    if (thrown instanceof Transport.Broken) {
      Throwable root = thrown;
      while (root.getCause() != null) {
        root = root.getCause();
      }
      return new Failure(ExitStatus.FAILED, where + thrown.getMessage() + ": " + root);
    }
    if (thrown instanceof OutOfMemoryError) {
      return new Failure(
          ExitStatus.FAILED,
          where
              + "out of memory with a heap of "
              + (Runtime.getRuntime().maxMemory() >> 20)
              + " MiB ("
              + thrown.getMessage()
              + "); give the job more memory or more nodes ('gainsmith inspect' tells how much)");
    }
    StringWriter trace = new StringWriter();
    thrown.printStackTrace(new PrintWriter(trace));
    return new Failure(ExitStatus.FAILED, where + "internal error: " + trace.toString().strip());
  }

  static Failure death(int rank, String address) {
    return new Failure(
        ExitStatus.FAILED,
        "rank "
            + rank
            + " (at "
            + address
            + ") died or lost its network; the same command resumes from the last checkpoint");
  }

  public String line() {
    return "gainsmith: " + message;
  }
}
