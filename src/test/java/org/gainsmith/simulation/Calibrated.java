package org.gainsmith.simulation;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.gainsmith.chain.GainPosterior;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.run.Calibration;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.testing.Missions;

/** The results of a whole run on a simulated mission, beside the truth. */
record Calibrated(Mission mission, Results results) {
  private static final int BURN_IN = 20;

  /**
   * Runs one chain. Runs in one folder share their reduced data.
   *
   * @param tables a run file but for [chain]
   */
  static Calibrated of(Mission mission, String tables, int draws, Path folder) {
    String head =
        "chain = {chains = 1, samples = %s, burn_in = %s, seed = %s}\noutput = {maps = false}\n"
            .formatted(BURN_IN + draws, BURN_IN, mission.seed());
    Calibration calibration = Calibration.of(head + tables, folder).threads(1).overwrite(true);
    return new Calibrated(mission, calibration.run().results().orElseThrow());
  }

  /** Calibrates the named bands of a mission file's text, simulated in memory. */
  static Calibrated inMemory(
      String mission, String tables, int draws, Path folder, String... bands) {
    try {
      Files.writeString(folder.resolve("mission.toml"), mission);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    StringBuilder run = new StringBuilder(tables);
    for (String band : bands) {
      run.append("\n[[band]]\nname = '").append(band).append("'\nsimulation = 'mission.toml'");
    }
    return of(Missions.of(mission), run.toString(), draws, folder);
  }

  /** The run file's tables for the prior that a mission's drifts come from. */
  static String truePrior(Mission mission) {
    return "\n[gain]\nfind_jumps = false\nprior = {sigma0 = %s, alpha = %s}\n"
        .formatted(mission.drift().sigma0(), mission.drift().alpha());
  }

  static double pull(Estimate posterior, double truth) {
    return (posterior.mean() - truth) / posterior.sigma();
  }

  static double rms(double[] values) {
    return Math.sqrt(Arrays.stream(values).map(x -> x * x).average().orElseThrow());
  }

  List<DetectorInfo> detectors() {
    return results.run().description().detectors();
  }

  Estimate estimate(String quantity, int element) {
    return results.series(quantity).get(element).estimate();
  }

  double g0Pull(int band) {
    String name = results.series(ArrayNames.G0).get(band).label();
    return pull(results.g0(band), mission.band(name).trueG0());
  }

  /** (mean − truth)/σ of the gain, for every listed PID of every detector that was used. */
  double[] gainPulls() {
    return overGains((mean, sigma, truth) -> (mean - truth) / sigma);
  }

  double worstGainPull() {
    return Arrays.stream(gainPulls()).map(Math::abs).max().orElseThrow();
  }

  /** The rms fractional error of the gains. */
  double error() {
    return rms(overGains((mean, sigma, truth) -> mean / truth - 1));
  }

  /** The rms fractional error bar. */
  double width() {
    return rms(overGains((mean, sigma, truth) -> sigma / truth));
  }

  private interface Measure {
    double of(double mean, double sigma, double truth);
  }

  private double[] overGains(Measure measure) {
    DoubleStream.Builder values = DoubleStream.builder();
    for (DetectorInfo detector : detectors()) {
      SimulatedBand truth = mission.band(detector.band().name());
      int index = truth.detectors().indexOf(detector.name());
      for (GainPosterior gains : results.gains(detector.number()).stream().toList()) {
        for (int pid : truth.pids()) {
          int q = pid - detector.band().firstPid();
          values.add(measure.of(gains.mean()[q], gains.sigma()[q], truth.trueGain(index, pid)));
        }
      }
    }
    return values.build().toArray();
  }
}
