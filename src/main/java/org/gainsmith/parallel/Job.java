package org.gainsmith.parallel;

import java.util.List;
import org.gainsmith.io.BadInputException;

/** Runs a command's body on every rank of a job, and turns its outcome into an exit status. */
public final class Job {
  /** What each rank does. */
  @FunctionalInterface
  public interface Body {
    /** Returns the exit status, which must be the same on every rank. */
    int run(Communicator world);
  }

  private Job() {}

  /** Runs {@code body} and returns the status to exit with. */
  public static int run(int localRanks, List<String> relaunch, Body body) {
    StopSignal.install();
    try {
      if (localRanks != 1) {
        throw new BadInputException("--ranks: this build runs on one rank only");
      }
      return body.run(new SingleRank());
    } catch (RuntimeException | Error thrown) {
      Failure failure = Failure.of(thrown, "");
      System.err.println(failure.line());
      return failure.status();
    }
  }

  /** This rank's share of the cores. */
  public static int defaultThreads() {
    return Runtime.getRuntime().availableProcessors();
  }
}
