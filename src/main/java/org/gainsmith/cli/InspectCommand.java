package org.gainsmith.cli;

import java.nio.file.Path;
import java.util.List;
import org.gainsmith.config.RunSettings;
import org.gainsmith.run.sizing.Inspection;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code gainsmith inspect}. */
@Command(
    name = "inspect",
    description = "Show what the data hold, and the memory, disk and time that a run will need.",
    footer = {"%nExample:", "  gainsmith inspect run.toml --for-ranks 8,32 --for-threads 4"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class InspectCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "RUN.toml", description = "The run file.")
  private Path runFile;

  @Option(
      names = "--for-ranks",
      paramLabel = "N",
      split = ",",
      defaultValue = "1,4,16,64",
      description = "The job sizes to estimate for (default: ${DEFAULT-VALUE}).")
  private List<Integer> rankCounts;

  @Option(
      names = "--for-threads",
      paramLabel = "N",
      description = "Threads in each of their ranks (default: 1).")
  private int threads = 1;

  @Option(
      names = "--trial-seconds",
      paramLabel = "S",
      description = "How long to try each phase (default: 4); 0 shows the data alone.")
  private double trialSeconds = 4;

  @Override
  public void run() {
    rankCounts.forEach(ranks -> Ranges.require("--for-ranks", ranks, 1, 1_000_000));
    Ranges.require("--for-threads", threads, 1, 4096);
    Ranges.require("--trial-seconds", trialSeconds, 0, 3600);
    Inspection inspection =
        new Inspection(RunSettings.read(runFile), spec.commandLine().getOut()::println);
    inspection.showData();
    if (trialSeconds > 0) {
      inspection.showNeeds(rankCounts, threads, trialSeconds);
    }
  }
}
