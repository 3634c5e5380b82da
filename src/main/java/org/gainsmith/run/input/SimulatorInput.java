package org.gainsmith.run.input;

import static org.gainsmith.run.input.DipoleSurvey.difference;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.run.input.DipoleSurvey.Finding;
import org.gainsmith.sky.Dipole;
import org.gainsmith.sky.Frame;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.gainsmith.tod.observations.ReadingOptions.TimeSplit;
import org.gainsmith.tod.observations.UnknownTimeSplit;
import org.gainsmith.tod.simulators.SimulatorBand;
import org.gainsmith.tod.simulators.SimulatorFiles;

/** Opens a band of litebird_sim or TOAST files, and asks their signal what they do not state. */
record SimulatorInput(
    RunSettings settings, SettingsTable band, Findings findings, Communicator world) {
  /** From this q on, at 90 GHz, a dipole made with q = 1 differs by a quadrupole of 0.25 µK rms. */
  private static final double NOTABLE_QUADRUPOLE_FACTOR = 1.2;

  /** Both ways of splitting the time are cut into these PIDs, to be compared sample by sample. */
  private static final Optional<Double> TRIAL_PID_SECONDS = Optional.of(3600.0);

  /** Every rank must call it. */
  BandInput open() {
    SimulatorFiles<?> files =
        SimulatorFiles.read(
            band.get(BandKeys.FILES).orElseThrow(), BandKeys.SIMULATOR.read(band), world);
    SimulatorBand arranged = arrange(files);
    BandInput trial = input(arranged);
    String question = arranged.frozen().isPresent() ? "frozen" : "dipoles";
    return input(arranged.settled(ask(question, trial, () -> isFrozen(trial, arranged))));
  }

  private SimulatorBand arrange(SimulatorFiles<?> files) {
    try {
      return choose(files);
    } catch (UnknownTimeSplit question) {
      BandInput trial = input(choose(files.with(TimeSplit.OBSERVATIONS, TRIAL_PID_SECONDS)));
      ScanSource inBlocks = choose(files.with(TimeSplit.BLOCKS, TRIAL_PID_SECONDS)).scans();
      boolean isBlocks = ask("blocks", trial, () -> showsBlocks(trial, inBlocks, question));
      TimeSplit split = isBlocks ? TimeSplit.BLOCKS : TimeSplit.OBSERVATIONS;
      return choose(files.with(split, band.get(BandKeys.SIMULATOR.pidSeconds()))).showing(split);
    }
  }

  private static boolean showsBlocks(
      BandInput trial, ScanSource inBlocks, UnknownTimeSplit question) {
    Finding finding = PlateSurvey.test(trial, inBlocks);
    if (finding == Finding.UNCLEAR) {
      throw question;
    }
    return finding == Finding.OTHER;
  }

  private SimulatorBand choose(SimulatorFiles<?> files) {
    return files.band(
        band.get(BandKeys.NAME), band.get(BandKeys.FREQUENCY_GHZ), band.get(BandKeys.DETECTORS));
  }

  private BandInput input(SimulatorBand files) {
    return new BandInput(settings, band, new BandSource(files), Readings.CORRECTED);
  }

  private boolean ask(String question, BandInput input, BooleanSupplier look) {
    return findings.ask(question, input, look, settings.cacheFolder(), world);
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
   * Reads a few PIDs, to tell whether litebird_sim froze the velocity.
   *
   * @throws BadInputException if they lack the dipoles that we model
   */
  private boolean isFrozen(BandInput input, SimulatorBand files) {
    int[] group = input.skyGroups().get(0);
    DipoleSurvey survey =
        new DipoleSurvey(
            files.scans(),
            group,
            input::isExcluded,
            input.sky().loadPlain(group),
            input.flagMask());
    if (survey.lacksDipole()) {
      throw band.problem(
          BandKeys.FILES,
          "hold no dipole, on which gains are calibrated; simulate them with add_dipole or"
              + " SimDipole, or name the dipole's dataset in components");
    }
    if (files.frozen().isPresent() && showsFrozen(files.scans(), files.frozen().get(), survey)) {
      return true;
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
    return false;
  }

  private boolean showsFrozen(ScanSource moving, ScanSource frozen, DipoleSurvey survey) {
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
