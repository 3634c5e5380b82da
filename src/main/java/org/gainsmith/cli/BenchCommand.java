package org.gainsmith.cli;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.IoErrors;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.job.ExitStatus;
import org.gainsmith.run.sizing.BenchResult;
import org.gainsmith.run.sizing.Benchmark;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code gainsmith bench}. */
@Command(
    name = "bench",
    description = "Time each phase of a run, and count its messages and bytes.",
    footer = {
      "%nExample:",
      "  for n in 1 2 4; do gainsmith bench --ranks $n --threads 1 --json sweep.jsonl; done",
      "  tools/scaling.py sweep.jsonl --plot sweep.png"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class BenchCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "RUN.toml",
      arity = "0..1",
      description = "Use this run's data and model, in place of simulated ones.")
  private @Nullable Path runFile;

  @Mixin private RankOptions ranks;

  @Option(
      names = "--sweeps",
      paramLabel = "N",
      description = "Sweeps to time (default: 100); 0 skips the sampling.")
  private int sweeps = 100;

  @Option(
      names = "--group-size",
      paramLabel = "N",
      description = "Ranks that share one detector's solve (default: chosen by cost).")
  private int groupSize;

  @Option(
      names = "--scans",
      paramLabel = "N",
      description = "Simulated hour-long PIDs to reduce (default: 2000); 0 skips the reduction.")
  private int scans = 2000;

  @Option(
      names = "--pids",
      paramLabel = "N",
      description = "Simulated PIDs to sample (default: 44000).")
  private int pids = 44_000;

  @Option(
      names = "--detectors",
      paramLabel = "N",
      description = "Simulated detectors to sample (default: 4).")
  private int detectors = 4;

  @Option(names = "--mapping", description = "Also time the pass that makes the output maps.")
  private boolean mapping;

  @Option(names = "--learn-prior", description = "Learn the simulated gains' prior too.")
  private boolean learnPrior;

  @Option(
      names = "--warm-up",
      paramLabel = "SECONDS",
      description =
          "Untimed work before each phase; up to 5 times this while Java still compiles (default: 5).")
  private double warmUpSeconds = 5;

  @Option(
      names = "--scratch",
      paramLabel = "DIR",
      description = "Where to keep temporary files that all ranks see (default: here).")
  private Path scratch = Path.of(".");

  @Option(
      names = "--json",
      paramLabel = "FILE",
      description = "Add the figures to FILE, as a line of JSON.")
  private @Nullable Path jsonFile;

  @Override
  public Integer call() {
    return ranks.launch(spec, this::runOnRank);
  }

  private int runOnRank(Communicator world) {
    check();
    // A file that cannot be written should not cost a whole benchmark.
    append(world, "");
    Benchmark.Plan plan =
        new Benchmark.Plan(
            Optional.ofNullable(runFile),
            scans,
            detectors,
            pids,
            learnPrior,
            sweeps,
            mapping,
            groupSize,
            warmUpSeconds,
            scratch);
    Optional<BenchResult> result = Benchmark.run(plan, world, ranks.threads());
    if (result.isPresent() && world.rank() == 0) {
      result.get().lines().forEach(spec.commandLine().getOut()::println);
      append(world, result.get().json() + "\n");
    }
    return result.isPresent() ? ExitStatus.DONE : ExitStatus.STOPPED;
  }

  private void check() {
    Ranges.require("--threads", ranks.threads(), 1, 4096);
    Ranges.require("--sweeps", sweeps, 0, 1_000_000);
    Ranges.require("--group-size", groupSize, 0, 1_000_000);
    Ranges.require("--scans", scans, 0, 100_000);
    Ranges.require("--pids", pids, 100, 2_000_000);
    Ranges.require("--detectors", detectors, 1, 1000);
    Ranges.require("--warm-up", warmUpSeconds, 0, 3600);
    for (String option : new String[] {"--scans", "--pids", "--detectors", "--learn-prior"}) {
      if (runFile != null && spec.commandLine().getParseResult().hasMatchedOption(option)) {
        throw new BadInputException(option + " is for simulated data, and not for a run file's");
      }
    }
  }

  private void append(Communicator world, String text) {
    if (jsonFile != null && world.rank() == 0) {
      try {
        Files.writeString(jsonFile, text, CREATE, APPEND);
      } catch (IOException e) {
        throw new BadInputException(jsonFile, "cannot be written: " + IoErrors.reason(e), e);
      }
    }
  }
}
