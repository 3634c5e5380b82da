package org.gainsmith.config;

import static org.gainsmith.config.ValueType.choice;
import static org.gainsmith.config.ValueType.flag;
import static org.gainsmith.config.ValueType.integer;
import static org.gainsmith.config.ValueType.listOf;
import static org.gainsmith.config.ValueType.longInteger;
import static org.gainsmith.config.ValueType.number;
import static org.gainsmith.config.ValueType.pids;

import java.util.List;
import java.util.Optional;
import org.gainsmith.simulation.LfiPreset;
import org.gainsmith.simulation.Mission;
import org.gainsmith.sky.Dipole;
import org.gainsmith.tod.Limits;

/** The keys of a mission file, which describes a simulation. */
final class MissionKeys {
  /** These names go into file names, HDF5 paths and comma-separated lists. */
  private static final ValueType<String> PLAIN_NAME =
      new ValueType<>(
          "a name in quotes, of letters, digits, `_`, `-` and `.`",
          (value, folder) -> {
            String name = ValueType.name().parser().parse(value, folder);
            if (!name.matches("\\w[\\w.-]*") || name.equals("common") || name.endsWith(".txt")) {
              throw new ValueType.UnusableValue("");
            }
            return name;
          });

  static final Section ROOT = Section.root();
  static final Setting<Long> SEED =
      ROOT.withDefault(
          "seed", longInteger(0, Long.MAX_VALUE), 1L, "Sets the sky, the drifts and the noise.");

  static final Section SCAN = ROOT.table("scan", "When the telescope observes.");
  static final Setting<Integer> PIDS =
      SCAN.withDefault(
          "pids",
          integer(1, Limits.MAX_PID),
          365,
          "Pointing periods, numbered from 1 and evenly spread over the span.");
  static final Setting<Double> SPAN_DAYS =
      SCAN.withDefault(
          "span_days", number(0.01, 36_525).in("days"), 365.25, "Length of the mission.");
  static final Setting<Double> START_MJD =
      SCAN.withDefault(
          "start_mjd", number(15_020, 88_069), 55_056.0, "Its start; by default Planck's.");
  static final Setting<Double> PID_SECONDS =
      SCAN.withDefault(
          "pid_seconds",
          number(1, 1e6).in("s"),
          180.0,
          "Mean length of a PID. Planck's were about 3600 s.");
  static final Setting<Double> LENGTH_SCATTER =
      SCAN.withDefault(
          "length_scatter",
          number(0, 0.9),
          0.2,
          "PID lengths are uniform within this fraction of the mean.");
  static final Setting<List<Integer>> GAPS =
      SCAN.withDefault("gaps", pids(), List.of(), "PIDs that are not observed.");
  static final Setting<Double> FLAGGED_FRACTION =
      SCAN.withDefault(
          "flagged_fraction",
          number(0, 0.9),
          0.01,
          "Share of the samples that hold a glitch and are flagged with bit 14.");
  static final Setting<Double> OFFSET_UK =
      SCAN.withDefault(
          "offset_uK", number(0, 1e7).in("µK"), 1000.0, "Standard deviation of each PID's offset.");
  static final Setting<Double> NUTATION_ARCMIN =
      SCAN.withDefault(
          "nutation_arcmin",
          number(0, 600).in("arcmin"),
          0.0,
          "The spin axis nods on a cone of this radius, once in 5.4 minutes.");
  static final Setting<Double> SPIN_WANDER =
      SCAN.withDefault(
          "spin_wander",
          number(0, 0.5),
          0.0,
          "The spin rate swings by this fraction, once in 23 minutes.");
  static final Setting<Double> AXIS_DEG_PER_HOUR =
      SCAN.withDefault(
          "axis_deg_per_hour",
          number(0, 360),
          0.0,
          "Within a PID the spin axis turns about the ecliptic pole at this rate, so that the rings do not repeat.");
  static final Setting<Double> HORN_OFFSET_DEG =
      SCAN.withDefault(
          "horn_offset_deg",
          number(0, 20).in("degrees"),
          0.0,
          "Horns are spread on a circle of this radius about the line of sight. Detectors whose names differ only in a last letter share a horn.");

  static final Section SKY = ROOT.table("sky", "The true sky.");
  static final Setting<Integer> SKY_NSIDE =
      SKY.withDefault(
          "nside",
          integer(4, 2048),
          32,
          "Resolution of the maps and the mask; at most that of a band's pointing is used.");
  static final Setting<Optional<Integer>> SKY_MAX_MULTIPOLE =
      SKY.optional(
          "max_multipole",
          integer(2, 1000),
          "The sky's finest structure, which ends at 3 nside − 1 in any case. If not given, 2 nside, and 320 at most.");
  static final Setting<Double> MASKED_FRACTION =
      SKY.withDefault(
          "masked_fraction", number(0, 0.9), 0.333, "Share of the sky that the mask cuts.");
  static final Setting<Double> SKY_AMPLITUDE =
      SKY.withDefault("amplitude", number(0, 100), 1.0, "The true sky divided by the map.");
  static final Setting<Double> MASKED_EXCESS =
      SKY.withDefault(
          "masked_excess",
          number(-1, 100),
          0.0,
          "Under the mask the true sky is brighter by this fraction.");
  static final Setting<Double> DIPOLE_UK =
      SKY.withDefault(
          "solar_dipole_uK",
          number(0, 10_000).in("µK"),
          Dipole.SOLAR_AMPLITUDE_MICROKELVIN,
          "The Solar dipole's amplitude.");
  static final Setting<Double> DIPOLE_LONGITUDE =
      SKY.withDefault(
          "solar_longitude_deg",
          number(-360, 360).in("degrees"),
          Dipole.SOLAR_LONGITUDE_DEGREES,
          "Its Galactic longitude.");
  static final Setting<Double> DIPOLE_LATITUDE =
      SKY.withDefault(
          "solar_latitude_deg",
          number(-90, 90).in("degrees"),
          Dipole.SOLAR_LATITUDE_DEGREES,
          "Its Galactic latitude.");
  static final Setting<List<Double>> QUADRUPOLE_UK =
      SKY.withDefault(
          "quadrupole_uK",
          listOf(number(-1e4, 1e4).in("µK")),
          List.of(),
          "Five EE ℓ = 2 coefficients that the true sky has and the map lacks.");

  static final Section MAP_ERROR =
      ROOT.table(
          "map_error",
          "The map that is handed out differs from the true sky by a Gaussian field, with equal power in each octave of ℓ. Each band has its own.");
  static final Setting<Double> ERROR_I_UK =
      MAP_ERROR.withDefault("i_uK", number(0, 1e4).in("µK"), 0.0, "Its rms in I.");
  static final Setting<Double> ERROR_QU_UK =
      MAP_ERROR.withDefault("qu_uK", number(0, 1e4).in("µK"), 0.0, "Its rms in each of Q and U.");
  static final Setting<Integer> ERROR_MIN_MULTIPOLE =
      MAP_ERROR.withDefault("min_multipole", integer(2, 1000), 2, "Its largest scale.");
  static final Setting<Integer> ERROR_MAX_MULTIPOLE =
      MAP_ERROR.withDefault(
          "max_multipole",
          integer(2, 1000),
          24,
          "Its smallest scale, which ends at 3 nside − 1 in any case.");
  static final Setting<Optional<Integer>> ERROR_NSIDE =
      MAP_ERROR.optional(
          "nside",
          integer(1, 2048),
          "Makes it constant over pixels of this size, so that map mode at this nside can mend it exactly.");

  static final Section DRIFT =
      ROOT.table(
          "drift",
          "Each detector's own slow gain changes, as fractions of its mean gain. The terms add.");
  static final Setting<Double> DRIFT_RMS =
      DRIFT.withDefault(
          "rms", number(0, 0.2), 0.005, "Expected rms of a draw from the gain prior.");
  static final Setting<Optional<Double>> DRIFT_SIGMA0 =
      DRIFT.optional("sigma0", number(0, 1), "That prior's σ0, in place of `rms`.");
  static final Setting<Double> DRIFT_ALPHA =
      DRIFT.withDefault("alpha", number(-4, 0), -2.5, "That prior's slope.");
  static final Setting<Double> ANNUAL =
      DRIFT.withDefault("annual", number(0, 0.5), 0.0, "Amplitude of a yearly sinusoid.");
  static final Setting<Double> TREND =
      DRIFT.withDefault("trend", number(-1, 1), 0.0, "Linear change over the mission.");

  static final Section BAND =
      ROOT.tables("band", "One for each frequency band. What is not given comes from its preset.");
  static final Setting<LfiPreset> PRESET =
      BAND.withDefault(
          "preset", choice(LfiPreset.class), LfiPreset.LFI30, "One of Planck LFI's bands.");
  static final Setting<Optional<String>> NAME =
      BAND.optional(
          "name", PLAIN_NAME, "The band's label; the presets' are `030`, `044` and `070`.");
  static final Setting<Optional<Double>> FREQUENCY_GHZ =
      BAND.optional("frequency_ghz", number(1, 1000).in("GHz"), "Band centre.");
  static final Setting<Optional<Double>> SAMPLE_RATE_HZ =
      BAND.optional(
          "sample_rate_hz", number(0.01, Limits.MAX_SAMPLE_RATE_HZ).in("Hz"), "Sampling rate.");
  static final Setting<Optional<Integer>> NSIDE =
      BAND.optional("nside", integer(4, Limits.MAX_NSIDE), "Resolution of the pointing.");
  static final Setting<List<String>> DETECTORS =
      BAND.withDefault(
          "detectors",
          listOf(PLAIN_NAME),
          List.of(),
          "The detectors, if not the preset's. A new name takes the values of the preset's detectors in turn.");
  static final Setting<Double> NOISE_SCALE =
      BAND.withDefault("noise_scale", number(1e-6, 1e6), 1.0, "Multiplies every detector's noise.");
  static final Setting<Optional<Double>> KNEE_HZ =
      BAND.optional(
          "knee_hz",
          number(0, 1000).in("Hz"),
          "Knee frequency of the 1/f noise; 0 for white noise alone.");
  static final Setting<Optional<Double>> NOISE_ALPHA =
      BAND.optional("noise_alpha", number(-4, -0.01), "Slope of the 1/f noise.");
  static final Setting<Boolean> STATE_NOISE =
      BAND.withDefault(
          "state_noise", flag(), true, "Whether the data come with their noise parameters.");
  static final Setting<Boolean> DIODES =
      BAND.withDefault(
          "diodes",
          flag(),
          false,
          "Write `diodes` in place of `tod`, and the signal to a `precomp_L2` file.");
  static final Setting<Double> FWHM_ARCMIN =
      BAND.withDefault(
          "fwhm_arcmin", number(0, 3600).in("arcmin"), 0.0, "A Gaussian beam smooths the sky.");
  static final Setting<Double> BEAM_SPILL =
      BAND.withDefault(
          "beam_spill",
          number(0, 0.5),
          0.0,
          "Share of the response to the dipoles that comes from 85° off the axis.");
  static final Setting<Double> SIDELOBE_FRACTION =
      BAND.withDefault(
          "sidelobe_fraction",
          number(0, 0.5),
          0.0,
          "Response of a far sidelobe, 30° wide and 85° off the axis.");
  static final Setting<Double> TEMPLATE_AMPLITUDE =
      BAND.withDefault(
          "template_amplitude",
          number(-1000, 1000),
          0.0,
          "Adds this multiple of a 100 µK glow along the ecliptic.");

  static final Section DETECTOR =
      BAND.tables("detector", "Changes one detector of the band above.");
  static final Setting<String> DETECTOR_NAME =
      DETECTOR.required("name", PLAIN_NAME, "Which detector.");
  static final Setting<Optional<Double>> GAIN =
      DETECTOR.optional("gain", number(1e-12, 1e12), "Mean gain, in data units per K.");
  static final Setting<Optional<Double>> DETECTOR_NOISE =
      DETECTOR.optional("noise_uK_sqrt_s", number(1e-6, 1e9).in("µK√s"), "White noise.");
  static final Setting<Optional<Double>> DETECTOR_KNEE_HZ =
      DETECTOR.optional("knee_hz", number(0, 1000).in("Hz"), "Knee frequency.");
  static final Setting<Optional<Double>> DETECTOR_ALPHA =
      DETECTOR.optional("noise_alpha", number(-4, -0.01), "Slope of the 1/f noise.");
  static final Setting<Optional<Double>> ANGLE_DEG =
      DETECTOR.optional(
          "angle_deg",
          number(-360, 360).in("degrees"),
          "Polarisation axis, from the direction of the scan.");
  static final Setting<Double> FOREGROUND_SCALE =
      DETECTOR.withDefault(
          "foreground_scale",
          number(0, 100),
          1.0,
          "The Galaxy's brightness through its bandpass, relative to the band's.");

  static final Section JUMP = ROOT.tables("jump", "A step in the gain.");
  static final Setting<Integer> JUMP_PID =
      JUMP.required("pid", integer(2, Limits.MAX_PID), "The first PID after the step.");
  static final Setting<Double> JUMP_SIZE =
      JUMP.required("size", number(-0.5, 0.5), "The step, as a fraction of the mean gain.");
  static final TargetKeys JUMP_TARGET = TargetKeys.in(JUMP);

  static final Section FAULT = ROOT.tables("fault", "Bad data.");
  static final Setting<Mission.Fault.Kind> FAULT_KIND =
      FAULT.required(
          "kind",
          choice(Mission.Fault.Kind.class),
          "Ten times the stated noise; unflagged NaNs; 98 % flagged; no data; or a constant output.");
  static final Setting<List<Integer>> FAULT_PIDS =
      FAULT.withDefault("pids", pids(), List.of(), "The PIDs affected; if not given, all.");
  static final TargetKeys FAULT_TARGET = TargetKeys.in(FAULT);

  static final Section LAG =
      ROOT.tables(
          "lag",
          "A lag of the signal behind the pointing. It moves the dipoles, and not the map's pixels. Lags add.");
  static final Setting<Double> LAG_MILLISECONDS =
      LAG.required("milliseconds", number(-1000, 1000), "Negative if the signal is ahead.");
  static final TargetKeys LAG_TARGET = TargetKeys.in(LAG);

  /** The keys that say which detectors a jump, fault or lag affects. */
  record TargetKeys(Setting<List<String>> bands, Setting<List<String>> detectors) {
    static TargetKeys in(Section section) {
      return new TargetKeys(
          section.withDefault(
              "bands", listOf(PLAIN_NAME), List.of(), "The bands affected; if not given, all."),
          section.withDefault(
              "detectors",
              listOf(PLAIN_NAME),
              List.of(),
              "The detectors affected; if not given, all."));
    }
  }

  private MissionKeys() {}
}
