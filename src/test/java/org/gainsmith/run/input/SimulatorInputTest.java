package org.gainsmith.run.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.gainsmith.config.RunSettings;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.sky.Dipole;
import org.gainsmith.testing.Python;
import org.gainsmith.testing.SharedData;
import org.gainsmith.testing.SimulatorCases;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is found out from a simulator's signal, and what is asked for or refused. */
class SimulatorInputTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"lbs-moving, moving", "lbs-frozen, frozen"})
  void theSignalTellsWhetherTheVelocityIsFrozen(String set, String velocity) {
    BandInput found = band(settings(set, sky()));
    BandInput told = band(settings(set, sky() + "velocity = '" + velocity + "'"));

    assertThat(found.filesRemark().orElseThrow()).contains("shows a " + velocity + " velocity");
    assertThat(found.source().fingerprint()).isEqualTo(told.source().fingerprint());
    for (BandInput band : List.of(found, told)) {
      assertThat(
              SimulatorInput.warning(band.settings(), band.origin().files().orElseThrow())
                  .isPresent())
          .isEqualTo(velocity.equals("frozen"));
    }
  }

  @Test
  void aLaterStartTakesTheFindingFromTheCache() throws IOException {
    RunSettings settings = settings("lbs-frozen", sky());
    BandInputs first = open(settings, new SingleRank());
    assertThat(settings.cacheFolder()).doesNotExist();
    first.reduce(new SingleRank(), 1, settings.cacheFolder(), (band, done, all) -> {}, () -> false);
    assertThat(open(settings, new SingleRank()).fingerprints()).isEqualTo(first.fingerprints());

    Path stored;
    try (var found = Files.newDirectoryStream(settings.cacheFolder(), "frozen-*.h5")) {
      stored = found.iterator().next();
    }
    // Only a start that trusts the cache can be misled by it.
    Findings.write(stored, false);
    assertThat(band(settings).filesRemark().orElseThrow()).contains("moving");
    Files.writeString(stored, "damaged");
    assertThat(band(settings).filesRemark().orElseThrow()).contains("frozen");
  }

  /** The two sets differ in the plate's phase, and in none of their attributes. */
  @ParameterizedTest
  @CsvSource({"lbs-two-blocks, blocks, 1", "lbs-two-observations, observations, 2"})
  void thePolarisedSkyTellsHowTheTimeWasSplit(String set, String split, int pids) {
    BandInput told = band(settings(set, "time_split = '" + split + "'"));

    assertThat(ThreadRanks.run(2, ranks -> open(settings(set, sky()), ranks).bands().get(0)))
        .allSatisfy(
            found -> {
              assertThat(found.source().fingerprint()).isEqualTo(told.source().fingerprint());
              assertThat(found.source().pids()).hasSize(pids);
            });
  }

  /** In their 50 seconds, the two readings lie one standard error apart. */
  @ParameterizedTest
  @CsvSource({"lbs-tiny-mpi-time", "lbs-tiny-mpi-list"})
  void dataTooNoisyToTellTheSplitAskForIt(String set) {
    String sky =
        "sky_map = '%s'\nsky_unit = 'mK'".formatted(SharedData.path("sky/wmap7_V_iqu_n32.fits"));

    assertThatThrownBy(() -> band(settings(SharedData.path("simulators/" + set), sky)))
        .hasMessageContaining("set time_split");
  }

  @Test
  void withoutTheTrueSkysPolarisationTheSplitIsAskedFor() {
    Python.run(
        folder,
        """
        import healpy as hp
        sky = hp.read_map("%s", None)
        for name, scale in dict(intensity=0, faint=0.01, halved=0.5).items():
            hp.write_map(name + ".fits", sky * [[1], [scale], [scale]], column_units="K_CMB")
        """
            .formatted(SimulatorCases.path("sky.fits")),
        "healpy");

    for (String name : List.of("", "intensity", "faint", "halved")) {
      String line = name.isEmpty() ? "" : "sky_map = '" + name + ".fits'";
      assertThatThrownBy(() -> band(settings("lbs-two-blocks", line)))
          .as(name)
          .hasMessageContaining("set time_split");
    }
  }

  @Test
  void aSignalThatCannotTellAsksForTheSetting() {
    assertThatThrownBy(() -> band(settings("lbs-one-day", sky())))
        .hasMessageContainingAll("velocity is needed", "\"frozen\"", "\"moving\"");
    assertThat(band(settings("lbs-one-day", "velocity = 'frozen'")).source().pids()).hasSize(3);
  }

  @ParameterizedTest
  @CsvSource({
    "lbs-no-dipole, true, hold no dipole",
    "lbs-no-dipole, false, hold no dipole",
    "toast-no-dipole, true, hold no dipole",
    "toast-no-dipole, false, hold no dipole",
    "toast-no-orbit, true, no orbital dipole",
    "toast-wrong-axes, true, Solar dipole in ecliptic axes"
  })
  void dataWithoutTheDipolesAreRefusedOnEveryRank(String set, boolean withSky, String cause) {
    RunSettings settings = settings(set, withSky ? sky() : "");

    assertThat(ThreadRanks.run(2, ranks -> catchThrowable(() -> open(settings, ranks))))
        .allSatisfy(
            thrown ->
                assertThat(thrown)
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining(cause));
  }

  /** The unit makes every gain a thousandth, or the sky map a thousand times too faint. */
  @ParameterizedTest
  @CsvSource({"data_unit = 'mK', true", "data_unit = 'mK', false", "sky_unit = 'mK', true"})
  void aDipoleThatIsFaintIsNotTakenForNone(String line, boolean withSky) {
    String map = line.startsWith("sky") ? "sky-without-unit.fits" : "sky.fits";
    String sky = withSky ? "sky_map = '" + SimulatorCases.path(map) + "'\n" : "";

    assertThat(band(settings("toast-mission", sky + line)).source().pids()).hasSize(52);
  }

  @Test
  void theDipolesFrequencyComesFromTheSettingsTheJobOrTheBand() {
    Path tod = SimulatorCases.copy("toast-ecliptic", folder.resolve("tod"));
    String band = "[[band]]\nname = 'a'\nfiles = 'tod'\nfrequency_ghz = 140\n";
    RunSettings silent = RunSettings.parse(band, folder.resolve("run.toml"));
    RunSettings told =
        RunSettings.parse(band + "dipole_frequency_ghz = 0", folder.resolve("run.toml"));

    assertThat(quadrupoleFactor(silent)).isEqualTo(Dipole.quadrupoleFactor(140));
    assertThat(open(silent, new SingleRank()).warnings(silent))
        .anyMatch(w -> w.contains("SimDipole"));
    assertThat(quadrupoleFactor(told)).isEqualTo(1);
    assertThat(open(told, new SingleRank()).warnings(told)).noneMatch(w -> w.contains("SimDipole"));
    assertThat(band(told).sky().describe()).isNotEqualTo(band(silent).sky().describe());

    Python.run(
        tod,
        """
        import glob, h5py, json
        dipole = {"class": "toast.ops.sim_tod_dipole.SimDipole",
                  "freq": {"value": "Quantity('1.00000000000000e+11 Hz')"}}
        for path in glob.glob("*/*.h5"):
            h5py.File(path, "r+").attrs["job_config"] = json.dumps({"operators": {"d": dipole}})
        """,
        "h5py");
    assertThat(quadrupoleFactor(silent)).isEqualTo(Dipole.quadrupoleFactor(100));
    assertThat(open(silent, new SingleRank()).warnings(silent))
        .noneMatch(w -> w.contains("SimDipole"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          files = "a"; filelist = "b"          | filelist cannot be given together with files
          files = "a"; psi_bins = 4            | psi_bins cannot be given together with files
          filelist = "a"; pid_seconds = 60     | pid_seconds needs files
          files = "a"; components = ["b", "b"] | names a dataset twice
          """)
  void keysThatWouldHaveNoEffectAreRefused(String lines, String message) {
    String toml = "[[band]]\nname = 'a'\n" + lines.replace(';', '\n');
    assertThatThrownBy(() -> RunSettings.parse(toml, folder.resolve("run.toml")))
        .hasMessageContaining(message);
  }

  private static double quadrupoleFactor(RunSettings settings) {
    return band(settings).signalModel(new int[1]).quadrupoleFactor();
  }

  private static String sky() {
    return "sky_map = '" + SimulatorCases.path("sky.fits") + "'\n";
  }

  private RunSettings settings(String set, String lines) {
    return settings(SimulatorCases.path(set), lines);
  }

  private RunSettings settings(Path set, String lines) {
    return RunSettings.parse(
        "[[band]]\nname = 'a'\nfiles = '%s'\n%s".formatted(set.resolve("tod"), lines),
        folder.resolve("run.toml"));
  }

  private static BandInputs open(RunSettings settings, Communicator ranks) {
    return BandInputs.open(settings, Map.of(), ranks);
  }

  private static BandInput band(RunSettings settings) {
    return open(settings, new SingleRank()).bands().get(0);
  }
}
