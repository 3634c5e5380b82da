package org.gainsmith.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.gainsmith.chain.store.OutputFolder;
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

  @Mixin private CalibrationOptions options;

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
    return options.launch(spec, runFile, this::writeMaps, MapsCommand::closingLines);
  }

  private Outcome writeMaps(Calibration calibration) {
    if (nside != null) {
      calibration.mapNside(nside);
    }
    if (calibratedTod) {
      calibration.calibratedTod(true);
    }
    return burnIn.samples().map(calibration::maps).orElseGet(calibration::maps);
  }

  private static List<String> closingLines(Outcome outcome) {
    return List.of(
        outcome.finished()
            ? "The maps are in " + new OutputFolder(outcome.folder()).maps()
            : "Stopped before the maps were complete");
  }
}
