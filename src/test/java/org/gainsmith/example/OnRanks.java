package org.gainsmith.example;

import java.nio.file.Path;
import org.gainsmith.chain.Results;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.Job;
import org.gainsmith.run.Calibration;
import org.gainsmith.run.Outcome;

/** Calibrates on the ranks of a job, and asks the draws whether each gain has risen. */
public final class OnRanks {
  private OnRanks() {}

  public static void main(String[] args) {
    System.exit(Job.run(ranks -> calibrate(Path.of(args[0]), ranks)));
  }

  private static int calibrate(Path runFile, Communicator ranks) {
    Calibration calibration = Calibration.of(runFile).communicator(ranks);
    Outcome outcome = calibration.threads(Job.defaultThreads()).stopWhen(Job::stopRequested).run();
    outcome.results().ifPresent(OnRanks::print);
    return outcome.finished() ? 0 : 75;
  }

  private static void print(Results results) {
    int detectors = results.detectors().size();
    double[] draws = new double[detectors];
    double[] rises = new double[detectors];
    results
        .draws()
        .forEachGains(
            (chain, draw, detector, gains) -> {
              draws[detector]++;
              rises[detector] += gains[gains.length - 1] > gains[0] ? 1 : 0;
            });
    for (int d = 0; d < detectors; d++) {
      String name = results.detectors().get(d);
      System.out.printf("%s ends higher than it began with P = %.2f%n", name, rises[d] / draws[d]);
    }
  }
}
