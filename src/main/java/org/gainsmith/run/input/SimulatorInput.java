package org.gainsmith.run.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.gainsmith.run.input.DipoleSurvey.difference;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.run.input.DipoleSurvey.Finding;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.Frame;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.gainsmith.tod.simulators.SimulatorBand;
import org.gainsmith.tod.simulators.SimulatorFiles;

/** Opens a band of litebird_sim or TOAST files, and asks their signal what they do not state. */
final class SimulatorInput {
  private static final String MOVING = "moving";
  private static final String FROZEN = "frozen";

  /** From this q on, at 90 GHz, a dipole made with q = 1 differs by a quadrupole of 0.25 µK rms. */
  private static final double NOTABLE_QUADRUPOLE_FACTOR = 1.2;

  private SimulatorInput() {}

  /** Reads the files' headers. Every rank must call it. */
  static SimulatorBand open(SettingsTable band, Path files, Communicator world) {
    return SimulatorFiles.read(files, BandKeys.SIMULATOR.read(band), world)
        .band(
            band.get(BandKeys.NAME),
            band.get(BandKeys.FREQUENCY_GHZ),
            band.get(BandKeys.DETECTORS));
  }

  /** What the user should know of how the dipole was simulated. */
  static Optional<String> warning(SettingsTable band, SimulatorBand files) {
    if (files.dipole().isFrozen()) {
      return Optional.of(
          "litebird_sim froze the velocity, so the orbital dipole is hard to tell from the Solar"
              + " one and g0 is weak; give the Solar dipole a prior, or simulate again with an orbit"
              + " for the whole time");
    }
    double ghz = band.get(BandKeys.FREQUENCY_GHZ).orElse(files.frequencyGhz());
    if (files.dipole().frequencyIsKnown()
        || band.has(BandKeys.SIMULATOR.dipoleFrequencyGhz())
        || Dipole.quadrupoleFactor(ghz) < NOTABLE_QUADRUPOLE_FACTOR) {
      return Optional.empty();
    }
    return Optional.of(
        String.format(
            Locale.ROOT,
            "the files do not say what freq SimDipole had, and %.0f GHz is taken; set"
                + " dipole_frequency_ghz to it, which is 0 if it was given none",
            ghz));
  }

  /**
   * Refuses data without the dipoles that we model, and settles whether the velocity is frozen.
   * Every rank must call it; only the first reads any samples.
   */
  static SimulatorBand settle(
      SettingsTable band,
      SimulatorBand files,
      Function<ScanSource, DipoleSurvey> surveyOf,
      Communicator world) {
    String answer = "";
    if (world.rank() == 0) {
      try {
        answer = examine(band, files, surveyOf);
      } catch (BadInputException e) {
        answer = String.valueOf(e.getMessage());
      }
    }
    answer = new String(world.broadcast(answer.getBytes(UTF_8), 0), UTF_8);
    if (!answer.equals(MOVING) && !answer.equals(FROZEN)) {
      throw new BadInputException(answer);
    }
    return files.settled(answer.equals(FROZEN));
  }

  private static String examine(
      SettingsTable band, SimulatorBand files, Function<ScanSource, DipoleSurvey> surveyOf) {
    DipoleSurvey survey = surveyOf.apply(files.scans());
    if (survey.lacksDipole()) {
      throw band.problem(
          BandKeys.FILES,
          "hold no dipole, on which gains are calibrated; simulate them with add_dipole or"
              + " SimDipole, or name the dipole's dataset in components");
    }
    if (files.frozen().isPresent() && isFrozen(band, files.scans(), files.frozen().get(), survey)) {
      return FROZEN;
    }
    if (survey.test(pid -> difference(new double[3], velocity(files.scans(), pid)))
        == Finding.OTHER) {
      throw band.problem(
          BandKeys.FILES,
          "hold the Solar dipole but no orbital dipole, which the absolute gain comes from"
              + (band.has(BandKeys.SIMULATOR.velocity()) ? "; or else velocity is wrong" : ""));
    }
    Frame frame = files.dipole().frame();
    if (frame != Frame.ECLIPTIC && survey.test(pid -> misturned(frame)) == Finding.OTHER) {
      throw band.problem(
          BandKeys.FILES,
          "hold a Solar dipole in ecliptic axes, though their pointing is not; simulate them again"
              + " with SimDipole's coord equal to that of the scan");
    }
    return MOVING;
  }

  private static boolean isFrozen(
      SettingsTable band, ScanSource moving, ScanSource frozen, DipoleSurvey survey) {
    Finding finding = survey.test(pid -> difference(velocity(frozen, pid), velocity(moving, pid)));
    if (finding == Finding.UNCLEAR) {
      throw band.problem(
          BandKeys.SIMULATOR.velocity(),
          "is needed, as the signal does not tell it: \"frozen\" if Simulation.add_dipole worked"
              + " out the orbit, which it holds still after each rank's first observation, or"
              + " \"moving\" if it was given one for the whole time");
    }
    return finding == Finding.OTHER;
  }

  /** What TOAST's Solar velocity gains when this frame's axes are taken for ecliptic, in m/s. */
  private static double[] misturned(Frame frame) {
    double[] solar =
        Arrays.stream(Dipole.solarBeta())
            .map(beta -> beta * Dipole.SPEED_OF_LIGHT_M_PER_S)
            .toArray();
    return difference(frame.toGalactic(Frame.ECLIPTIC.fromGalactic(solar)), solar);
  }

  private static double[] velocity(ScanSource scans, int pid) {
    try (ScanReader reader = scans.open()) {
      return reader.read(pid).velocityMetresPerSecond();
    }
  }
}
