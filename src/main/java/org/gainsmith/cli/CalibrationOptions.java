package org.gainsmith.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.job.ExitStatus;
import org.gainsmith.parallel.job.StopSignal;
import org.gainsmith.run.Calibration;
import org.gainsmith.run.Outcome;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** The options and the set-up that the commands which work on a run file share. */
final class CalibrationOptions {
  /** A command's own part, on one rank. */
  @FunctionalInterface
  interface Work {
    Outcome perform(Calibration calibration);
  }

  @Mixin private RankOptions ranks;

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "The run's output folder, in place of the run file's.")
  private @Nullable Path output;

  /**
   * Does the work on every rank, and returns the exit status.
   *
   * @param closingLines what the first rank prints at the end
   */
  int launch(
      CommandSpec spec, Path runFile, Work work, Function<Outcome, List<String>> closingLines) {
    return ranks.launch(
        spec,
        world -> {
          ConsoleProgress console =
              new ConsoleProgress(spec.commandLine().getOut(), spec.commandLine().getErr());
          try {
            Outcome outcome = work.perform(calibration(runFile, world).listener(console));
            if (world.rank() == 0) {
              closingLines.apply(outcome).forEach(console::message);
            }
            return outcome.finished() ? ExitStatus.DONE : ExitStatus.STOPPED;
          } finally {
            console.endLine();
          }
        });
  }

  private Calibration calibration(Path runFile, Communicator world) {
    Calibration calibration = Calibration.of(runFile).communicator(world);
    calibration.threads(ranks.threads()).stopWhen(StopSignal::raised);
    return output == null ? calibration : calibration.output(output);
  }
}
