package org.gainsmith.tod.simulators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.Frame;
import org.gainsmith.testing.Python;
import org.gainsmith.testing.SimulatorCases;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Finding files, choosing a band's detectors, and refusing what cannot be read. */
class SimulatorFilesTest {
  /** A set, Python that spoils its first file {@code f}, and words of the refusal. */
  private record Fault(String set, String edit, String message) {}

  private static final String BORESIGHT = "f['pointing_provider_rot_quaternion']";
  private static final List<Fault> FAULTS =
      List.of(
          new Fault(
              "lbs-plate", "f['tod'].attrs.update(mjd_time=False, start_time=0.0)", "no date"),
          new Fault("lbs-plate", "del " + BORESIGHT, "has no pointing"),
          new Fault("lbs-plate", "del f['tod']", "no dataset of samples"),
          new Fault("lbs-plate", "f['tod'].attrs['detectors'] = '[{'", "is not JSON"),
          new Fault("lbs-plate", "f['tod'].attrs['sampling_rate_hz'] = 7.0", "a band has one rate"),
          new Fault("lbs-plate", BORESIGHT + ".attrs['start_time'] = '2022.17'", "not an ISO date"),
          new Fault("lbs-plate", BORESIGHT + ".attrs['start_time'] = '59642.2'", "does not cover"),
          new Fault("lbs-plate", "f['rot_quaternion_0000'][:] = 0", "is not a rotation"),
          new Fault("lbs-plate", "f['global_flags'][0, 0] = 1", "do not add up"),
          new Fault("toast-ecliptic", "del f['shared/times']", "has no date"),
          new Fault("toast-ecliptic", "f['shared/times'][9] += 1", "not evenly spaced"),
          new Fault("toast-ecliptic", "f['shared/velocity'][:] = 0", "no orbital dipole"),
          new Fault("toast-ecliptic", "f['shared/velocity'][:] *= 12", "include the Solar motion"),
          new Fault("toast-ecliptic", "del f['shared/position']", "set frame"),
          new Fault("toast-ecliptic", "f.attrs['toast_format_version'] = 3", "only 1 and 2"),
          new Fault("toast-ecliptic", "f.attrs['observation_detectors'] = '[\"0T\"]'", "(4, 350)"),
          new Fault("toast-ecliptic", "f.attrs['observation_detectors'] = '[\"X\"]'", "no row"));

  @TempDir Path folder;

  @Test
  void faultsAreRefusedWithTheFileAndTheCause() {
    StringBuilder script = new StringBuilder("import glob, h5py\n");
    for (int i = 0; i < FAULTS.size(); i++) {
      SimulatorCases.copy(FAULTS.get(i).set, folder.resolve("fault" + i));
      script.append(
          "with h5py.File(min(glob.glob('fault%s/**/*.h5', recursive=True)), 'r+') as f: %s\n"
              .formatted(i, FAULTS.get(i).edit));
    }
    Python.run(folder, script.toString(), "h5py");

    for (int i = 0; i < FAULTS.size(); i++) {
      Opening opening = new Opening(folder.resolve("fault" + i));
      assertThatThrownBy(() -> opening.load(1, 0), FAULTS.get(i).edit)
          .isInstanceOf(BadInputException.class)
          .hasMessageContainingAll(".h5", FAULTS.get(i).message);
    }
  }

  @Test
  void filesAreNamedByAFolderAFileOrAGlob() throws IOException {
    Path tod = SimulatorCases.copy("toast-equatorial", folder.resolve("run [1]"));
    Files.copy(SimulatorCases.path("astropy.h5"), tod.resolve("a table.h5"));
    Files.writeString(tod.resolve("._obs.h5"), "left by macOS");

    assertThat(new Opening(tod).scans().pids()).hasSize(3);
    assertThat(new Opening(tod.resolve("session1/obs_00:98+00:00.h5")).scans().pids()).hasSize(1);
    assertThat(new Opening(tod.resolve("session[0]")).scans().pids()).hasSize(2);
    assertThat(new Opening(tod.resolve("*/obs_00:9[89]*")).scans().pids()).hasSize(2);
    assertThat(new Opening(tod.resolve("session0/../**/obs*.h5")).scans().pids()).hasSize(3);
    assertThatThrownBy(new Opening(tod.resolve("*.fits"))::band).hasMessageContaining("matches no");
    assertThatThrownBy(new Opening(tod.resolve("x["))::band).hasMessageContaining("valid glob");
    assertThatThrownBy(new Opening(tod.resolve("gone"))::band).hasMessageContaining("no such file");
    assertThatThrownBy(new Opening(tod.resolve("a table.h5"))::band)
        .hasMessageContaining("no observation of litebird_sim or TOAST");
  }

  @Test
  void twoSimulationsInOneFolderAreRefused() {
    SimulatorCases.copy("lbs-parts", folder.resolve("same/a"));
    SimulatorCases.copy("lbs-parts", folder.resolve("same/b"));
    SimulatorCases.copy("lbs-plate", folder.resolve("mixed/a"));
    SimulatorCases.copy("toast-ecliptic", folder.resolve("mixed/b"));

    assertThatThrownBy(new Opening(folder.resolve("same"))::band).hasMessageContaining("overlaps");
    assertThatThrownBy(new Opening(folder.resolve("mixed"))::band)
        .hasMessageContaining("is of TOAST, but other files are of litebird_sim");
  }

  @Test
  void aBandHasOneFrequency() {
    Opening opening = new Opening("lbs-frequencies");
    assertThatThrownBy(opening::band).hasMessageContainingAll("60, 140 GHz", "frequency_ghz");

    opening.name = "060";
    assertThat(opening.scans().detectors()).containsExactly("0B", "1B");
    assertThat(opening.band().frequencyGhz()).isEqualTo(60);
    opening.frequencyGhz = 140.0;
    assertThat(opening.scans().detectors()).containsExactly("0T", "1T");
    opening.detectors = List.of("1T", "0B");
    opening.assertAgrees();
    opening.frequencyGhz = null;
    assertThatThrownBy(opening::band).hasMessageContaining("give each frequency a band");
    opening.detectors = List.of("2T");
    assertThatThrownBy(opening::band).hasMessageContaining("has no detector 2T");
  }

  @Test
  void theFingerprintFollowsContentAndSettingsButNotThePlace() throws IOException {
    String original = new Opening("lbs-parts").scans().fingerprint();
    Path copy = SimulatorCases.copy("lbs-parts", folder);
    Files.move(copy.resolve("litebird_tod0000.h5"), copy.resolve("renamed.h5"));
    assertThat(new Opening(copy).scans().fingerprint()).isEqualTo(original);

    List<Consumer<Opening>> changes =
        List.of(
            opening -> opening.pidSeconds = 70.0,
            opening -> opening.components = List.of("dipole"),
            opening -> opening.dataUnit = "mK",
            opening -> opening.flagMask = 1L,
            opening -> opening.frame = Frame.GALACTIC,
            opening -> opening.simulationStartMjd = 59_000.0,
            opening -> opening.detectors = List.of("0T"));
    Stream<String> changed =
        changes.stream()
            .map(
                change -> {
                  Opening opening = new Opening(copy);
                  change.accept(opening);
                  return opening.scans().fingerprint();
                });
    assertThat(changed).doesNotHaveDuplicates().doesNotContain(original);

    Python.run(copy, "import h5py\nh5py.File('renamed.h5', 'r+')['sky'][3, 9] += 1e-6", "h5py");
    assertThat(new Opening(copy).scans().fingerprint()).isNotEqualTo(original);
  }

  @ParameterizedTest
  @ValueSource(strings = {"lbs-grid", "toast-ecliptic"})
  void ranksShareTheReadingAndAgree(String set) {
    Opening opening = new Opening(set);
    assertThat(ThreadRanks.run(3, ranks -> opening.band(ranks).scans().fingerprint(ranks)))
        .containsOnly(opening.scans().fingerprint());
    Expected.assertAgrees(
        ThreadRanks.run(3, opening::band).get(2).scans(), SimulatorCases.path(set));
  }

  @Test
  void aTruncatedFileStopsEveryRankAlike() throws IOException {
    Path last = SimulatorCases.copy("lbs-grid", folder).resolve("litebird_tod0003.h5");
    Files.write(last, Arrays.copyOf(Files.readAllBytes(last), 5000));

    List<String> messages =
        ThreadRanks.run(
            3, ranks -> catchThrowable(() -> new Opening(folder).band(ranks)).getMessage());
    assertThat(Set.copyOf(messages)).singleElement().asString().contains("0003.h5", "truncated");
  }
}
