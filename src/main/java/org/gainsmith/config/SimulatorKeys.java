package org.gainsmith.config;

import static org.gainsmith.config.ValueType.choice;
import static org.gainsmith.config.ValueType.listOf;
import static org.gainsmith.config.ValueType.name;
import static org.gainsmith.config.ValueType.number;
import static org.gainsmith.config.ValueType.text;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.gainsmith.sky.Frame;
import org.gainsmith.sky.ephemeris.TimeScale;
import org.gainsmith.tod.observations.ReadingOptions;
import org.gainsmith.tod.observations.ReadingOptions.TimeSplit;
import org.gainsmith.tod.observations.ReadingOptions.Velocity;

/** The keys of a band that say how its {@code files}, of litebird_sim or TOAST, are read. */
public record SimulatorKeys(
    Setting<Optional<Double>> pidSeconds,
    Setting<List<String>> components,
    Setting<Optional<String>> dataUnit,
    Setting<Optional<Frame>> frame,
    Setting<Optional<Double>> dipoleFrequencyGhz,
    Setting<Optional<Velocity>> velocity,
    Setting<Optional<TimeSplit>> timeSplit,
    Setting<Optional<TimeScale>> timeScale,
    Setting<Optional<Double>> simulationStartMjd) {

  static SimulatorKeys declare(Section band) {
    return new SimulatorKeys(
        band.optional(
            "pid_seconds",
            number(1, 1e8).in("s"),
            "Cut `files` into PIDs of this length, from the first sample on; if not given, each observation is a PID."),
        band.withDefault(
            "components",
            listOf(name()),
            List.of(),
            "The datasets of `files` whose sum is the signal; if not given, all of litebird_sim's, or TOAST's `signal`."),
        band.optional(
            "data_unit",
            text(),
            "The signal's unit, in place of the one in `files`. One that `sky_unit` takes is converted to K_CMB."),
        band.optional(
            "frame",
            choice(Frame.class),
            "The frame of the pointing in `files`; if not given, it is detected."),
        band.optional(
            "dipole_frequency_ghz",
            number(0, 3000).in("GHz"),
            "The frequency at which the dipole in `files` was simulated, if not the band's. TOAST's default is 0."),
        band.optional(
            "velocity",
            choice(Velocity.class),
            "Whether litebird_sim froze the velocity after each rank's first observation; if not given, the signal tells."),
        band.optional(
            "time_split",
            choice(TimeSplit.class),
            "Whether litebird_sim's ranks held time blocks of one observation, or an observation each."),
        band.optional(
            "time_scale",
            choice(TimeScale.class),
            "The scale of litebird_sim's times, needed only across a leap second."),
        band.optional(
            "simulation_start_mjd",
            number(30_000, 100_000),
            "When litebird_sim's orbit began, needed only without the simulation's first file."));
  }

  /** Refuses keys that would have no effect on the band's kind of data. */
  void check(SettingsTable band) {
    if (band.has(BandKeys.FILES)) {
      refuse(
          band,
          "cannot be given together with files",
          List.of(
              BandKeys.FILELIST,
              BandKeys.SIMULATION,
              BandKeys.PRECOMP_L2,
              BandKeys.PSI_BINS,
              BandKeys.FILE_SIGMA0_UNIT));
    } else {
      refuse(
          band,
          "needs files, of litebird_sim or TOAST",
          List.of(
              pidSeconds,
              components,
              dataUnit,
              frame,
              dipoleFrequencyGhz,
              velocity,
              timeSplit,
              timeScale,
              simulationStartMjd));
    }
    if (Set.copyOf(band.get(components)).size() < band.get(components).size()) {
      throw band.problem(components, "names a dataset twice");
    }
  }

  private static void refuse(SettingsTable band, String cause, List<Setting<?>> keys) {
    for (Setting<?> key : keys) {
      if (band.has(key)) {
        throw band.problem(key, cause);
      }
    }
  }

  /** The default of {@code flag_mask} is LFI's, so it counts only where it is given. */
  public ReadingOptions read(SettingsTable band) {
    return new ReadingOptions(
        band.get(pidSeconds),
        band.get(components),
        band.get(dataUnit),
        Optional.of(band.get(BandKeys.FLAG_MASK)).filter(mask -> band.has(BandKeys.FLAG_MASK)),
        band.get(frame),
        band.get(timeScale),
        band.get(timeSplit),
        band.get(velocity),
        band.get(simulationStartMjd));
  }
}
