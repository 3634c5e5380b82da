package org.gainsmith.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.gainsmith.chain.GainPosterior;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.config.MissionFile;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.job.ExitStatus;
import org.gainsmith.parallel.job.StopSignal;
import org.gainsmith.run.Calibration;
import org.gainsmith.run.Outcome;
import org.gainsmith.simulation.Mission;
import org.gainsmith.simulation.SimulatedBand;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Calibrates the small mission in {@code inputs/demo}, and sets the result beside the truth. */
@Command(
    name = "demo",
    description = "Simulate a small mission, calibrate it, and compare with the true gains.",
    footer = {"%nExample:", "  gainsmith demo --output /tmp/demo"})
final class DemoCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "Folder for the results (default: gainsmith-demo).")
  private Path output = Path.of("gainsmith-demo");

  @Mixin private RankOptions ranks;

  @Option(names = "--overwrite", description = "Discard the chain in that folder and start again.")
  private boolean overwrite;

  @Override
  public Integer call() {
    return ranks.launch(spec, this::runOnRank);
  }

  private int runOnRank(Communicator world) {
    Path inputs = Path.of(System.getProperty("gainsmith.home", ""), "inputs", "demo");
    Path missionFile = inputs.resolve("mission.toml");
    ConsoleProgress console =
        new ConsoleProgress(spec.commandLine().getOut(), spec.commandLine().getErr());
    if (world.rank() == 0) {
      console.message("Simulating and calibrating the mission in " + missionFile);
    }
    Outcome outcome =
        Calibration.of(inputs.resolve("run.toml"))
            .output(output)
            .overwrite(overwrite)
            .communicator(world)
            .threads(ranks.threads())
            .stopWhen(StopSignal::raised)
            .listener(console)
            .run();
    if (outcome.results().isPresent()) {
      Results results = outcome.results().get();
      OutcomeText.posterior(results).forEach(console::message);
      againstTruth(results, MissionFile.read(missionFile)).forEach(console::message);
      OutcomeText.whereabouts(output.toAbsolutePath().normalize()).forEach(console::message);
    } else if (world.rank() == 0) {
      OutcomeText.lines(outcome, overwrite).forEach(console::message);
    }
    return outcome.finished() ? ExitStatus.DONE : ExitStatus.STOPPED;
  }

  private static List<String> againstTruth(Results results, Mission mission) {
    List<String> lines = new ArrayList<>();
    lines.add("");
    lines.add("Recovered against true gains, in V/K:");
    lines.add("                 mean over PIDs              rms over PIDs");
    lines.add("  detector       true  recovered     true drift    error  error/sigma");
    for (DetectorInfo detector : results.run().description().detectors()) {
      SimulatedBand truth = mission.band(detector.band().name());
      results
          .gains(detector.number())
          .ifPresent(gains -> lines.add(row(results, detector, gains, truth)));
    }
    lines.add("Error bars that are right give an error/sigma near 1.");
    return lines;
  }

  private static String row(
      Results results, DetectorInfo detector, GainPosterior gains, SimulatedBand truth) {
    int index = truth.detectors().indexOf(detector.name());
    int[] pids = IntStream.of(truth.pids()).filter(p -> results.accepted(detector, p)).toArray();
    double trueMean =
        IntStream.of(pids).mapToDouble(p -> truth.trueGain(index, p)).sum() / pids.length;
    double sum = 0;
    double driftSquares = 0;
    double errorSquares = 0;
    double pullSquares = 0;
    for (int pid : pids) {
      int q = pid - detector.band().firstPid();
      double error = gains.mean()[q] - truth.trueGain(index, pid);
      sum += gains.mean()[q];
      driftSquares += Math.pow(truth.trueGain(index, pid) / trueMean - 1, 2);
      errorSquares += Math.pow(error / trueMean, 2);
      pullSquares += Math.pow(error / gains.sigma()[q], 2);
    }
    return String.format(
        Locale.ROOT,
        "  %-8s %10.6f %10.6f %12.3f %% %6.3f %% %12.2f",
        detector.name(),
        trueMean,
        sum / pids.length,
        100 * Math.sqrt(driftSquares / pids.length),
        100 * Math.sqrt(errorSquares / pids.length),
        Math.sqrt(pullSquares / pids.length));
  }
}
