package org.gainsmith.config;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import org.gainsmith.io.BadInputException;
import org.gainsmith.simulation.BandSpec;
import org.gainsmith.simulation.DetectorSpec;
import org.gainsmith.simulation.DriftSpec;
import org.gainsmith.simulation.MapError;
import org.gainsmith.simulation.Mission;
import org.gainsmith.simulation.Optics;
import org.gainsmith.simulation.ScanMotion;
import org.gainsmith.simulation.Survey;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.Quadrupole;
import org.gainsmith.tod.Limits;
import org.gainsmith.tod.PidGrid;

/** Reads a mission file into a {@link Mission}. */
public final class MissionFile {
  /** Larger drifts could take a gain through zero. */
  private static final double MAX_DRIFT_RMS = 0.2;

  private MissionFile() {}

  public static Mission read(Path file) {
    return mission(SettingsTable.read(file, MissionKeys.ROOT));
  }

  /** Reads TOML text as if {@code file} held it. */
  public static Mission parse(String text, Path file) {
    return mission(SettingsTable.parse(text, file, MissionKeys.ROOT));
  }

  private static Mission mission(SettingsTable root) {
    Survey survey = survey(root);
    List<BandSpec> bands = new ArrayList<>();
    for (SettingsTable table : root.tables(MissionKeys.BAND)) {
      BandSpec band = band(table, survey);
      if (bands.stream().anyMatch(earlier -> earlier.name().equalsIgnoreCase(band.name()))) {
        throw table.problem(MissionKeys.NAME, band.name() + " is also an earlier band's");
      }
      bands.add(band);
    }
    if (bands.isEmpty()) {
      throw new BadInputException(root.file(), "has no [[band]]");
    }
    return new Mission(
        root.get(MissionKeys.SEED),
        survey,
        new ScanMotion(
            root.get(MissionKeys.NUTATION_ARCMIN),
            root.get(MissionKeys.SPIN_WANDER),
            root.get(MissionKeys.AXIS_DEG_PER_HOUR),
            root.get(MissionKeys.HORN_OFFSET_DEG)),
        sky(root),
        optional(root.get(MissionKeys.SKY_MAX_MULTIPOLE)),
        mapError(root, bands),
        drift(root, survey),
        List.copyOf(bands),
        root.tables(MissionKeys.JUMP).stream().map(jump -> jump(jump, survey, bands)).toList(),
        root.tables(MissionKeys.FAULT).stream().map(fault -> fault(fault, survey, bands)).toList(),
        root.tables(MissionKeys.LAG).stream().map(lag -> lag(lag, bands)).toList());
  }

  private static Survey survey(SettingsTable root) {
    Survey survey =
        new Survey(
            root.get(MissionKeys.PIDS),
            root.get(MissionKeys.START_MJD),
            root.get(MissionKeys.SPAN_DAYS),
            root.get(MissionKeys.PID_SECONDS),
            root.get(MissionKeys.LENGTH_SCATTER),
            root.get(MissionKeys.GAPS),
            root.get(MissionKeys.FLAGGED_FRACTION),
            root.get(MissionKeys.OFFSET_UK) / 1e6);
    checkPids(root, MissionKeys.GAPS, survey.gaps(), survey);
    if (survey.observed().length == 0) {
      throw root.problem(MissionKeys.GAPS, "leave no PID");
    }
    return survey;
  }

  private static void checkPids(
      SettingsTable table, Setting<?> key, List<Integer> pids, Survey survey) {
    for (int pid : pids) {
      if (pid < 1 || pid > survey.pids()) {
        throw table.problem(key, "names PID " + pid + ", outside 1 to " + survey.pids());
      }
    }
  }

  private static Mission.Sky sky(SettingsTable root) {
    List<Double> quadrupole = root.get(MissionKeys.QUADRUPOLE_UK);
    if (!quadrupole.isEmpty() && quadrupole.size() != Quadrupole.MODES) {
      throw root.problem(MissionKeys.QUADRUPOLE_UK, "must hold five numbers");
    }
    double[] apex =
        Healpix.unitVector(
            root.get(MissionKeys.DIPOLE_LONGITUDE), root.get(MissionKeys.DIPOLE_LATITUDE));
    return new Mission.Sky(
        root.get(MissionKeys.SKY_NSIDE),
        root.get(MissionKeys.MASKED_FRACTION),
        root.get(MissionKeys.SKY_AMPLITUDE),
        root.get(MissionKeys.MASKED_EXCESS),
        Arrays.stream(apex).mapToObj(x -> x * root.get(MissionKeys.DIPOLE_UK) / 1e6).toList(),
        quadrupole.stream().map(microkelvin -> microkelvin / 1e6).toList());
  }

  private static Optional<MapError> mapError(SettingsTable root, List<BandSpec> bands) {
    if (!root.has(MissionKeys.ERROR_I_UK) && !root.has(MissionKeys.ERROR_QU_UK)) {
      if (!root.table(MissionKeys.MAP_ERROR).isEmpty()) {
        throw root.problem(MissionKeys.ERROR_I_UK, "or qu_uK must give the error's size");
      }
      return Optional.empty();
    }
    var error =
        new MapError(
            root.get(MissionKeys.ERROR_I_UK) / 1e6,
            root.get(MissionKeys.ERROR_QU_UK) / 1e6,
            root.get(MissionKeys.ERROR_MIN_MULTIPOLE),
            root.get(MissionKeys.ERROR_MAX_MULTIPOLE),
            optional(root.get(MissionKeys.ERROR_NSIDE)));
    int coarsest = bands.stream().mapToInt(BandSpec::nside).min().orElseThrow();
    int nside = error.nsideFor(Math.min(coarsest, root.get(MissionKeys.SKY_NSIDE)));
    int finest = Math.min(error.maxMultipole(), 3 * nside - 1);
    if (error.minMultipole() > finest) {
      throw root.problem(
          MissionKeys.ERROR_MIN_MULTIPOLE,
          "must be at most " + finest + ", the finest scale that max_multipole and nside allow");
    }
    return Optional.of(error);
  }

  private static OptionalInt optional(Optional<Integer> value) {
    return value.map(OptionalInt::of).orElse(OptionalInt.empty());
  }

  private static DriftSpec drift(SettingsTable root, Survey survey) {
    if (root.has(MissionKeys.DRIFT_RMS) && root.has(MissionKeys.DRIFT_SIGMA0)) {
      throw root.problem(MissionKeys.DRIFT_SIGMA0, "and rms set the same thing; give one");
    }
    int[] pids = survey.observed();
    double alpha = root.get(MissionKeys.DRIFT_ALPHA);
    double rmsPerSigma0 = DriftSpec.rmsPerSigma0(alpha, PidGrid.spanning(pids).length());
    double sigma0 =
        root.get(MissionKeys.DRIFT_SIGMA0)
            .orElse(pids.length == 1 ? 0 : root.get(MissionKeys.DRIFT_RMS) / rmsPerSigma0);
    if (root.has(MissionKeys.DRIFT_SIGMA0) && sigma0 * rmsPerSigma0 > MAX_DRIFT_RMS) {
      throw root.problem(
          MissionKeys.DRIFT_SIGMA0,
          String.format(
              Locale.ROOT,
              "gives drifts of %.0f %% rms over this many PIDs; keep it below %.1e, or set rms",
              100 * sigma0 * rmsPerSigma0,
              MAX_DRIFT_RMS / rmsPerSigma0));
    }
    return new DriftSpec(sigma0, alpha, root.get(MissionKeys.ANNUAL), root.get(MissionKeys.TREND));
  }

  private static BandSpec band(SettingsTable table, Survey survey) {
    BandSpec preset = table.get(MissionKeys.PRESET).band();
    double rateHz = table.get(MissionKeys.SAMPLE_RATE_HZ).orElse(preset.sampleRateHz());
    if (rateHz * survey.pidSeconds() * (1 + survey.lengthScatter()) > Limits.MAX_SAMPLES) {
      throw table.problem(
          MissionKeys.SAMPLE_RATE_HZ,
          "and scan.pid_seconds pass the limit of " + Limits.MAX_SAMPLES + " samples in a PID");
    }
    return new BandSpec(
        table.get(MissionKeys.NAME).orElse(preset.name()),
        table.get(MissionKeys.FREQUENCY_GHZ).orElse(preset.frequencyGhz()),
        rateHz,
        table.get(MissionKeys.NSIDE).orElse(preset.nside()),
        detectors(table, preset.detectors()),
        table.get(MissionKeys.STATE_NOISE),
        table.get(MissionKeys.DIODES),
        new Optics(
            table.get(MissionKeys.FWHM_ARCMIN),
            table.get(MissionKeys.BEAM_SPILL),
            table.get(MissionKeys.SIDELOBE_FRACTION)),
        table.get(MissionKeys.TEMPLATE_AMPLITUDE));
  }

  private static List<DetectorSpec> detectors(SettingsTable band, List<DetectorSpec> presets) {
    List<String> presetNames = presets.stream().map(DetectorSpec::name).toList();
    List<String> listed = band.get(MissionKeys.DETECTORS);
    List<String> names = listed.isEmpty() ? presetNames : listed;
    if (names.stream().distinct().count() < names.size() || names.size() > Limits.MAX_DETECTORS) {
      throw band.problem(
          MissionKeys.DETECTORS, "must be distinct, and at most " + Limits.MAX_DETECTORS);
    }
    SettingsTable unchanged = new SettingsTable(band.file(), MissionKeys.DETECTOR, 0);
    List<SettingsTable> changes = new ArrayList<>(names.stream().map(name -> unchanged).toList());
    for (SettingsTable change : band.tables(MissionKeys.DETECTOR)) {
      int index = names.indexOf(change.get(MissionKeys.DETECTOR_NAME));
      if (index < 0 || !changes.set(index, change).isEmpty()) {
        throw change.problem(
            MissionKeys.DETECTOR_NAME, "must be one of the band's detectors, once: " + names);
      }
    }
    List<DetectorSpec> detectors = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      int known = presetNames.indexOf(names.get(i));
      DetectorSpec preset = presets.get(known >= 0 ? known : i % presets.size());
      detectors.add(detector(names.get(i), preset, band, changes.get(i)));
    }
    return List.copyOf(detectors);
  }

  private static DetectorSpec detector(
      String name, DetectorSpec preset, SettingsTable band, SettingsTable own) {
    double noise =
        own.get(MissionKeys.DETECTOR_NOISE)
            .map(x -> x / 1e6)
            .orElse(preset.noiseKelvinRootSecond());
    return new DetectorSpec(
        name,
        own.get(MissionKeys.GAIN).orElse(preset.gain()),
        noise * band.get(MissionKeys.NOISE_SCALE),
        own.get(MissionKeys.DETECTOR_KNEE_HZ)
            .orElse(band.get(MissionKeys.KNEE_HZ).orElse(preset.kneeHz())),
        own.get(MissionKeys.DETECTOR_ALPHA)
            .orElse(band.get(MissionKeys.NOISE_ALPHA).orElse(preset.alpha())),
        own.get(MissionKeys.ANGLE_DEG).orElse(preset.angleDegrees()),
        own.get(MissionKeys.FOREGROUND_SCALE));
  }

  private static Mission.Jump jump(SettingsTable table, Survey survey, List<BandSpec> bands) {
    int pid = table.get(MissionKeys.JUMP_PID);
    checkPids(table, MissionKeys.JUMP_PID, List.of(pid), survey);
    return new Mission.Jump(
        target(table, MissionKeys.JUMP_TARGET, bands), pid, table.get(MissionKeys.JUMP_SIZE));
  }

  private static Mission.Fault fault(SettingsTable table, Survey survey, List<BandSpec> bands) {
    List<Integer> pids = table.get(MissionKeys.FAULT_PIDS);
    checkPids(table, MissionKeys.FAULT_PIDS, pids, survey);
    return new Mission.Fault(
        target(table, MissionKeys.FAULT_TARGET, bands), table.get(MissionKeys.FAULT_KIND), pids);
  }

  private static Mission.Lag lag(SettingsTable table, List<BandSpec> bands) {
    return new Mission.Lag(
        target(table, MissionKeys.LAG_TARGET, bands),
        1e-3 * table.get(MissionKeys.LAG_MILLISECONDS));
  }

  private static Mission.Target target(
      SettingsTable table, MissionKeys.TargetKeys keys, List<BandSpec> bands) {
    Mission.Target target =
        new Mission.Target(table.get(keys.bands()), table.get(keys.detectors()));
    checkKnown(table, keys.bands(), bands.stream().map(BandSpec::name).toList());
    checkKnown(
        table,
        keys.detectors(),
        bands.stream()
            .flatMap(band -> band.detectors().stream().filter(one -> target.includes(band, one)))
            .map(DetectorSpec::name)
            .toList());
    return target;
  }

  private static void checkKnown(
      SettingsTable table, Setting<List<String>> key, List<String> known) {
    for (String name : table.get(key)) {
      if (!known.contains(name)) {
        throw table.problem(key, "names " + name + ", which the mission does not have there");
      }
    }
  }
}
