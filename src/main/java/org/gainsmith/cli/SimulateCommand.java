package org.gainsmith.cli;

import java.io.File;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.gainsmith.config.MissionFile;
import org.gainsmith.io.BadInputException;
import org.gainsmith.simulation.Mission;
import org.gainsmith.simulation.MissionWriter;
import org.gainsmith.simulation.TruthTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code gainsmith simulate}. */
@Command(
    name = "simulate",
    description =
        "Write a Planck-like mission as Commander3 files, with its true gains and a run file.",
    footer = {
      "%nExample:",
      "  gainsmith simulate inputs/demo/mission.toml --output sim",
      "  gainsmith run sim/run.toml"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class SimulateCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "MISSION.toml", description = "The mission file.")
  private Path missionFile;

  @Option(
      names = "--output",
      paramLabel = "DIR",
      required = true,
      description = "Folder to write to.")
  private Path output;

  @Option(names = "--threads", paramLabel = "N", description = "Threads; by default one per core.")
  private int threads = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--truth-only",
      description = "Write only truth.csv, for a mission that is run from memory.")
  private boolean truthOnly;

  @Option(names = "--overwrite", description = "Replace the files of an earlier simulation.")
  private boolean overwrite;

  private int pidsWritten;

  @Override
  public void run() {
    if (threads < 1 || threads > 4096) {
      throw new BadInputException("--threads must be from 1 to 4096");
    }
    Mission mission = MissionFile.read(missionFile);
    PrintWriter out = spec.commandLine().getOut();
    if (Files.exists(output) && !Files.isDirectory(output)) {
      throw new BadInputException(output, "is a file; --output needs a folder");
    }
    Path truth = unused(MissionWriter.TRUTH_FILE);
    if (truthOnly) {
      TruthTable.write(mission, truth);
      out.println("Wrote " + truth);
      return;
    }
    unused(MissionWriter.RUN_FILE);
    mission.bands().forEach(band -> unused(MissionWriter.folderName(band)));
    checkSpace(MissionWriter.bytes(mission));
    int total = mission.survey().observed().length * mission.bands().size();
    Path run =
        MissionWriter.write(
            mission,
            output,
            threads,
            pids -> {
              pidsWritten += pids;
              if (10L * pidsWritten / total > 10L * (pidsWritten - pids) / total) {
                out.println("Simulated " + pidsWritten + " of " + total + " PIDs");
              }
            });
    out.println("The true gains are in " + truth + ". Calibrate with: gainsmith run " + run);
  }

  private Path unused(String name) {
    Path path = output.resolve(name);
    if (!overwrite && Files.exists(path)) {
      throw new BadInputException(path, "exists; choose another --output, or pass --overwrite");
    }
    return path;
  }

  private void checkSpace(double bytes) {
    File existing = output.toAbsolutePath().toFile();
    while (!existing.exists() && existing.getParentFile() != null) {
      existing = existing.getParentFile();
    }
    // An earlier simulation's space is about to be reused, and zero means that it is not known.
    double free = (double) existing.getUsableSpace();
    if (free > 0 && bytes > free && !Files.exists(output.resolve(MissionWriter.RUN_FILE))) {
      throw new BadInputException(
          missionFile,
          String.format(
              Locale.ROOT,
              "needs about %.1f GB, and %s has %.1f GB free; a band of a run file can use it from"
                  + " memory, with simulation = \"%s\"",
              bytes / 1e9,
              existing,
              free / 1e9,
              missionFile.getFileName()));
    }
  }
}
