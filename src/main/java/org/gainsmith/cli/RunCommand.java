package org.gainsmith.cli;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import org.gainsmith.parallel.job.StopSignal;
import org.gainsmith.run.Calibration;
import org.gainsmith.run.Outcome;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Calibrates the data that a run file names. */
@Command(
    name = "run",
    description = {
      "Draw the gains' posterior, or go on with a run that stopped.",
      "The same command again resumes from the last checkpoint. SIGTERM, SIGUSR1 and Ctrl-C write"
          + " a checkpoint and exit with status 75."
    },
    footer = {
      "%nExample:",
      "  gainsmith run run.toml --ranks 4 --output out",
      "  srun gainsmith run run.toml --samples 5000 --max-time 11h45m"
    })
final class RunCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "RUN.toml", description = "The run file; `gainsmith init` writes one.")
  private Path runFile;

  @Mixin private CalibrationOptions options;

  @Option(
      names = "--samples",
      paramLabel = "N",
      description = "Samples per chain, burn-in included. A larger number extends a run.")
  private @Nullable Integer samples;

  @Mixin private BurnInOption burnIn;

  @Option(
      names = "--overwrite",
      description = "Discard the chain in the output folder and start again. The cache stays.")
  private boolean overwrite;

  @Option(
      names = "--max-time",
      paramLabel = "TIME",
      converter = TimeLimit.class,
      description = "Checkpoint and stop after this long: 90 (seconds), 45m, 1h30m or 1-12:00:00.")
  private @Nullable Duration maxTime;

  @Override
  public Integer call() {
    return options.launch(
        spec, runFile, this::run, outcome -> OutcomeText.lines(outcome, overwrite));
  }

  private Outcome run(Calibration calibration) {
    if (samples != null) {
      calibration.samples(samples);
    }
    burnIn.samples().ifPresent(calibration::burnIn);
    return calibration.overwrite(overwrite).stopWhen(stopRequest()).run();
  }

  private BooleanSupplier stopRequest() {
    if (maxTime == null) {
      return StopSignal::raised;
    }
    long limitMillis = maxTime.toMillis();
    var runtime = ManagementFactory.getRuntimeMXBean();
    return () -> StopSignal.raised() || runtime.getUptime() >= limitMillis;
  }
}
