package org.gainsmith.parallel.job;

import java.io.PrintWriter;

/** The program's exit statuses. */
public final class ExitStatus {
  public static final int DONE = 0;
  public static final int FAILED = 1;
  public static final int BAD_INPUT = 2;

  /** Stopped early with a checkpoint; the same command goes on from it. */
  public static final int STOPPED = 75;

  private ExitStatus() {}

  /** Tells the user what went wrong, and returns the status to exit with. */
  public static int report(Throwable thrown, PrintWriter err) {
    Failure failure = Failure.of(thrown, "");
    err.println(failure.line());
    err.flush();
    return failure.status();
  }
}
