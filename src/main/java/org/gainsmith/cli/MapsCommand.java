package org.gainsmith.cli;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.gainsmith.chain.store.OutputFolder;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.job.ExitStatus;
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

/** Writes a run's maps and calibrated data. */
@Command(
    name = "maps",
    description = {
      "Write calibrated maps, and calibrated data on request, for a run that has ended.",
      "It reads the time-ordered data once more, with the posterior-mean gains, and draws no samples."
    },
    footer = {"%nExample:", "  gainsmith maps run.toml --nside 256 --calibrated-tod --ranks 4"})
final class MapsCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "RUN.toml", description = "The run file that made the chain.")
  private Path runFile;

  @Mixin private RankOptions ranks;

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "The run's output folder, in place of the run file's.")
  private @Nullable Path output;

  @Option(
      names = "--nside",
      paramLabel = "N",
      description = "Resolution of the maps, in place of the run file's map_nside.")
  private @Nullable Integer nside;

  @Option(names = "--calibrated-tod", description = "Also write the calibrated time-ordered data.")
  private boolean calibratedTod;

  @Mixin private BurnInOption burnIn;

  @Override
  public Integer call() {
    return ranks.launch(spec, this::runOnRank);
  }

  private int runOnRank(Communicator world) {
    ConsoleProgress console =
        new ConsoleProgress(spec.commandLine().getOut(), spec.commandLine().getErr());
    Calibration calibration = Calibration.of(runFile).communicator(world).listener(console);
    calibration.threads(ranks.threads()).stopWhen(StopSignal::raised);
    if (output != null) {
      calibration.output(output);
    }
    if (nside != null) {
      calibration.mapNside(nside);
    }
    if (calibratedTod) {
      calibration.calibratedTod(true);
    }
    try {
      Outcome outcome = burnIn.samples().map(calibration::maps).orElseGet(calibration::maps);
      if (world.rank() == 0) {
        console.message(
            outcome.finished()
                ? "The maps are in " + new OutputFolder(outcome.folder()).maps()
                : "Stopped before the maps were complete");
      }
      return outcome.finished() ? ExitStatus.DONE : ExitStatus.STOPPED;
    } finally {
      console.endLine();
    }
  }
}
