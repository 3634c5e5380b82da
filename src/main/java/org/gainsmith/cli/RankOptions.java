package org.gainsmith.cli;

import java.util.ArrayList;
import java.util.List;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Job;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** The options of every command that runs on ranks and threads. */
final class RankOptions {
  @Option(
      names = "--ranks",
      paramLabel = "N",
      description = "Start N processes on this machine. Not needed under srun or mpirun.")
  private int ranks = 1;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Threads in each rank (default: its share of the cores).")
  private @Nullable Integer threads;

  /** Runs {@code body} on every rank, and returns the exit status. */
  int launch(CommandSpec spec, Job.Body body) {
    if (ranks < 1) {
      throw new BadInputException("--ranks is " + ranks + ", but must be at least 1");
    }
    List<String> relaunch = new ArrayList<>(List.of(Main.class.getName()));
    relaunch.addAll(spec.root().commandLine().getParseResult().originalArgs());
    return Job.run(ranks, relaunch, body);
  }

  /** To be asked within the body, where the job's shape is known. */
  int threads() {
    return threads == null ? Job.defaultThreads() : threads;
  }
}
