package org.gainsmith.cli;

import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.job.ExitStatus;
import org.gainsmith.run.Calibration;
import org.gainsmith.run.doctor.Diagnosis;
import org.gainsmith.run.doctor.Doctor;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code gainsmith doctor}. */
@Command(
    name = "doctor",
    description = {
      "Check in seconds that a job's nodes are ready for a long run.",
      "Start it as you would start the run. It exits with status 1 if the run would fail."
    },
    footer = {"%nExample:", "  srun gainsmith doctor run.toml && srun gainsmith run run.toml"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class DoctorCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "RUN.toml",
      arity = "0..1",
      description = "Also check that every node reads its inputs and writes its output folder.")
  private @Nullable Path runFile;

  @Mixin private RankOptions ranks;

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "The output folder to check, in place of the run file's.")
  private @Nullable Path output;

  @Override
  public Integer call() {
    return ranks.launch(spec, this::runOnRank);
  }

  private int runOnRank(Communicator world) {
    Ranges.require("--threads", ranks.threads(), 1, Calibration.MAX_THREADS);
    Optional<Diagnosis> diagnosis =
        Doctor.examine(
            Optional.ofNullable(runFile), Optional.ofNullable(output), world, ranks.threads());
    diagnosis.ifPresent(found -> found.lines().forEach(spec.commandLine().getOut()::println));
    boolean problems = world.any(diagnosis.filter(Diagnosis::hasProblems).isPresent());
    return problems ? ExitStatus.FAILED : ExitStatus.DONE;
  }
}
