package org.gainsmith.run.input;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.MissionFile;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.run.input.Corrections.Correction;
import org.gainsmith.simulation.SimulatedBand;
import org.gainsmith.tod.Limits;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.gainsmith.tod.Velocity;
import org.gainsmith.tod.commander.CommanderSource;
import org.gainsmith.tod.commander.PrecompRows;
import org.gainsmith.tod.simulators.SimulatorBand;

/**
 * Where a band's data come from.
 *
 * @param scans with the detectors that the settings choose
 * @param simulation present if the settings name one, which then also offers a sky
 * @param files present if the data are those of litebird_sim or TOAST
 */
record BandSource(
    ScanSource scans, Optional<SimulatedBand> simulation, Optional<SimulatorBand> files) {
  private BandSource(ScanSource scans, Optional<SimulatedBand> simulation) {
    this(scans, simulation, Optional.empty());
  }

  BandSource(SimulatorBand files) {
    this(files.scans(), Optional.empty(), Optional.of(files));
  }

  /** Any source but a simulator's files, which {@link SimulatorInput} opens. */
  static BandSource open(SettingsTable band, Optional<ScanSource> given, Readings readings) {
    if (given.isPresent()) {
      check(band, given.get());
      return new BandSource(choose(band, given.get()), Optional.empty());
    }
    Optional<Path> mission = band.get(BandKeys.SIMULATION);
    if (mission.isPresent()) {
      SimulatedBand current = MissionFile.read(mission.get()).band(band.get(BandKeys.NAME));
      SimulatedBand simulated = readings == Readings.CORRECTED ? current : current.asFirstRelease();
      return new BandSource(choose(band, simulated), Optional.of(simulated));
    }
    Path fileList =
        band.get(BandKeys.FILELIST)
            .orElseThrow(() -> band.problem(BandKeys.FILELIST, "is missing"));
    CommanderSource.Options options =
        new CommanderSource.Options(
            band.get(BandKeys.DETECTORS),
            band.get(BandKeys.PRECOMP_L2),
            band.get(BandKeys.FILE_SIGMA0_UNIT).equals("data"),
            band.get(BandKeys.PSI_BINS),
            readings == Readings.CORRECTED
                ? band.get(BandKeys.PRECOMP_ROWS)
                : PrecompRows.FIRST_HALF);
    return new BandSource(CommanderSource.open(fileList, options), Optional.empty());
  }

  /** A second half is in the data's fingerprint, so the cache needs no further key. */
  Optional<Correction> halfRingCorrection() {
    return scans instanceof CommanderSource files && files.hasHalfRows()
        ? Optional.of(
            new Correction(
                "",
                "it paired a half-ring precomp_l2 with the first half of each PID's pointing, which is wrong if it holds the second"))
        : Optional.empty();
  }

  private static ScanSource choose(SettingsTable band, ScanSource source) {
    List<String> wanted = band.get(BandKeys.DETECTORS);
    for (String name : wanted) {
      if (!source.detectors().contains(name)) {
        throw band.problem(BandKeys.DETECTORS, notAmong(name, source.detectors()));
      }
    }
    return wanted.isEmpty() ? source : new DetectorSubset(source, wanted);
  }

  static String notAmong(String name, List<String> detectors) {
    return "names " + name + ", but the detectors are " + String.join(", ", detectors);
  }

  /** A caller's own source has been through no reader's checks. */
  private static void check(SettingsTable band, ScanSource source) {
    int[] pids = source.pids();
    List<String> detectors = source.detectors();
    boolean ascending = IntStream.range(1, pids.length).allMatch(i -> pids[i] > pids[i - 1]);
    if (pids.length == 0 || !ascending || pids[0] < 0 || pids[pids.length - 1] > Limits.MAX_PID) {
      throw band.problem("has a source whose PIDs do not ascend within 0 to " + Limits.MAX_PID);
    }
    if (detectors.isEmpty() || Set.copyOf(detectors).size() < detectors.size()) {
      throw band.problem("has a source with no detectors, or with two of one name");
    }
    if (source.nside() < 1 || source.nside() > Limits.MAX_NSIDE) {
      throw band.problem("has a source whose nside is not from 1 to " + Limits.MAX_NSIDE);
    }
    if (!(source.sampleRateHz() > 0 && source.sampleRateHz() <= Limits.MAX_SAMPLE_RATE_HZ)) {
      throw band.problem("has a source whose sample rate is not above 0 and at most 100 kHz");
    }
    Set<Integer> excluded = Set.copyOf(band.get(BandKeys.EXCLUDE_PIDS));
    IntStream.of(pids)
        .filter(pid -> !excluded.contains(pid))
        .findFirst()
        .ifPresent(pid -> checkVelocity(band, source, pid));
  }

  /** A wrong unit would scale every gain and still fit. */
  private static void checkVelocity(SettingsTable band, ScanSource source, int pid) {
    try (ScanReader reader = source.open()) {
      Optional<String> problem = Velocity.problem(reader.read(pid).velocityMetresPerSecond());
      if (problem.isPresent()) {
        throw band.problem("has a source whose velocity at PID " + pid + " " + problem.get());
      }
    }
  }
}
