package org.gainsmith.tod.simulators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jhdf.HdfFile;
import io.jhdf.api.Group;
import java.nio.file.Path;
import java.util.List;
import java.util.TreeSet;
import org.gainsmith.testing.SharedData;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.gainsmith.tod.observations.ReadingOptions.TimeSplit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files that litebird_sim and TOAST wrote, against those programs' own pointing and velocity. */
class SimulatorsOwnFilesTest {
  /** {@code places} has PID@sample for the start of each group of expected.h5, in their order. */
  @ParameterizedTest
  @CsvSource({
    "lbs-hwp,,, 1@0 61@0",
    "lbs-year, 14400,, 1@0",
    "lbs-tiny-pointings,,, 1@0 2@0",
    "lbs-tiny-components,,, 1@0",
    "lbs-tiny-mjdstart,,, 1@0",
    "lbs-tiny-mpi-blocks,,, 1@0 1@475 1@0 1@475",
    "lbs-tiny-mpi-blocks, 25,, 1@0 2@0 1@0 2@0",
    "lbs-tiny-mpi-time,, BLOCKS, 1@0 1@475",
    "lbs-tiny-mpi-list,, OBSERVATIONS, 1@0 2@0",
    "toast-nohwp,,, 1@0 33@0",
    "toast-tiny-flac,,, 1@0 2@0",
    "toast-tiny-galactic,,, 1@0 2@0",
    "toast-tiny-v1,,, 1@0",
    "toast-tiny-mpi,,, 1@0"
  })
  void agreeWithTheSimulator(String set, Double pidSeconds, TimeSplit split, String places) {
    Opening opening = open(set);
    opening.pidSeconds = pidSeconds;
    opening.timeSplit = split;
    // Its expected signal is that of one component.
    opening.components = set.endsWith("components") ? List.of("tod") : List.of();
    ScanSource source = opening.scans();
    Expected.Errors errors = new Expected.Errors();
    try (HdfFile file = new HdfFile(folder(set).resolve("expected.h5"));
        ScanReader reader = source.open()) {
      List<String> groups = List.copyOf(new TreeSet<>(file.getChildren().keySet()));
      String[] starts = places.split(" ", -1);
      for (int i = 0; i < starts.length; i++) {
        String[] place = starts[i].split("@", -1);
        Group group = (Group) file.getChild(groups.get(i));
        Expected.compare(
            source,
            reader.read(Integer.parseInt(place[0])),
            Integer.parseInt(place[1]),
            group,
            errors);
      }
    }
    assertThat(errors.samples).isGreaterThanOrEqualTo(400);
    assertThat(errors.directionArcsec).isLessThan(10);
    assertThat(errors.psiArcsec).isLessThan(10);
    assertThat(errors.velocityMetresPerSecond).isLessThan(10);
    assertThat(errors.signalKelvin).isLessThan(1e-9);
  }

  @ParameterizedTest
  @CsvSource({
    "lbs-tiny-pointings, 1, litebird_tod0000, -1, -1",
    "toast-tiny-flac, 2, obs000001_2025-01-01T00:00+00:00_1735689620, 7, 15",
    "toast-tiny-galactic, 1, obs000000_2025-01-01T00:00+00:00_1735689600, 7, 15"
  })
  void flagsAreTheSimulators(String set, int pid, String name, int ownMask, int sharedMask) {
    Opening opening = open(set);
    List<String> detectors = opening.scans().detectors();
    try (HdfFile file = new HdfFile(folder(set).resolve("expected.h5"))) {
      Group group = (Group) file.getChild(name);
      double[] shared = Expected.series(group, "common_flag").orElseThrow();
      for (int d = 0; d < detectors.size(); d++) {
        double[] own =
            Expected.series((Group) group.getChild(detectors.get(d)), "flag").orElseThrow();
        boolean wholly = set.equals("toast-tiny-flac") && detectors.get(d).equals("D2B-60");
        Samples samples = opening.load(pid, d);
        for (int i = 0; i < own.length; i++) {
          boolean bad = wholly || (((int) own[i] & ownMask) | ((int) shared[i] & sharedMask)) != 0;
          assertThat(samples.flags()[i] != 0).isEqualTo(bad);
        }
      }
    }
  }

  @Test
  void theOrbitIsTheSimulatorsThroughAYear() {
    Opening opening = open("lbs-year");
    opening.pidSeconds = 86_400.0;
    Samples samples = new Samples();
    double worst = 0;
    try (HdfFile file = new HdfFile(folder("lbs-year").resolve("expected.h5"));
        ScanReader reader = opening.scans().open()) {
      double[] mjds = (double[]) file.getDatasetByPath("orbit/mjd_utc").getData();
      double[][] theirs = (double[][]) file.getDatasetByPath("orbit/velocity").getData();
      for (int day = 0; day < 365; day++) {
        double sinceStart = mjds[day] - mjds[0];
        reader.read(1 + (int) (sinceStart + 1e-6)).load(0, samples);
        int sample = (int) ((sinceStart + 1e-6) % 1 * samples.count());
        double[] ours = samples.exactPointing().orElseThrow().velocities().at(sample);
        double[] v = theirs[day];
        worst = Math.max(worst, Expected.length(ours[0] - v[0], ours[1] - v[1], ours[2] - v[2]));
      }
    }
    assertThat(worst).isLessThan(10);
  }

  @Test
  void componentsThatAreStoredApartAreAdded() {
    assertThat(open("lbs-tiny-components").band().remark()).contains("dipole + noise + tod");
  }

  @Test
  void whatTheFilesCannotTellIsAskedFor() {
    assertThatThrownBy(open("lbs-tiny-floattime")::band).hasMessageContaining("has no date");
    assertThatThrownBy(open("lbs-year")::band).hasMessageContaining("pid_seconds");
    assertThatThrownBy(open("lbs-tiny-mpi-time")::band).hasMessageContaining("time_split");
    assertThatThrownBy(open("lbs-tiny-mpi-list")::band).hasMessageContaining("time_split");
  }

  private static Path folder(String set) {
    return SharedData.path("simulators/" + set);
  }

  private static Opening open(String set) {
    return new Opening(folder(set).resolve("tod"));
  }
}
