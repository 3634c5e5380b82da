package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.MissionFile;
import org.gainsmith.config.RunSettings;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.io.BadInputException;
import org.gainsmith.simulation.MissionWriter;
import org.gainsmith.testing.Commands;
import org.gainsmith.testing.Missions;
import org.gainsmith.testing.ThreadRanks;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole runs on files as people have them: moved, saved on Windows, missing or damaged. */
class CommanderFilesTest {
  private static final String SETTINGS =
      Fixtures.chain(20, 20)
          + """
          [[band]]
          name = "030"
          filelist = "filelist.txt"
          frequency_ghz = 28.4
          sky_map = "sky.fits"
          mask = "mask.fits"
          """;

  @TempDir static Path original;
  @TempDir Path folder;
  private Path data;
  private Path file;

  @BeforeAll
  static void simulate() {
    Path mission = Fixtures.write(original.resolve("mission.toml"), Fixtures.MISSION);
    MissionWriter.write(MissionFile.read(mission), original, 2);
  }

  @BeforeEach
  void copyData() throws IOException {
    data = Files.createDirectory(folder.resolve("my data"));
    try (Stream<Path> files = Files.list(original.resolve("band_030"))) {
      for (Path each : files.toList()) {
        Files.copy(each, data.resolve(each.getFileName()));
      }
    }
    file = Fixtures.write(data.resolve("run.toml"), SETTINGS);
  }

  private void assertRefused(String... parts) {
    for (int ranks : new int[] {1, 3}) {
      assertThatThrownBy(
              () ->
                  ThreadRanks.run(
                      ranks, world -> Calibration.of(file).communicator(world).threads(2).run()))
          .isInstanceOf(BadInputException.class)
          .hasMessageContainingAll(parts)
          .hasMessageNotContainingAny("Exception", "\n", "null");
    }
  }

  @ParameterizedTest
  @CsvSource({"filelist.txt", "tod_000001.h5", "tod_000004.h5", "sky.fits", "mask.fits"})
  void aMissingOrDamagedFileIsNamed(String name) throws IOException {
    Path damaged = data.resolve(name);
    byte[] bytes = Files.readAllBytes(damaged);
    Files.write(damaged, Arrays.copyOf(bytes, bytes.length / 2));
    assertRefused(name);
    Files.write(damaged, new byte[0]);
    assertRefused(name);
    Files.delete(damaged);
    assertRefused(name, "no such file");
    Files.createDirectory(damaged);
    assertRefused(name);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          detectors = ["27X"]              | 27X
          [[band.detector]];name = "27m"   | 27m
          exclude_pids = "1-90"            | 030
          sky_unit = "furlongs"            | sky_unit
          precomp_l2 = "gone.h5"           | gone.h5
          beam_moments = "filelist.txt"    | filelist.txt
          [[band]];name = "044"            | band.filelist is missing
          """)
  void aSettingThatDoesNotFitTheDataIsNamed(String lines, String message) {
    Fixtures.write(file, SETTINGS + lines.replace(';', '\n'));
    assertRefused(message);
  }

  @Test
  void aRunThatCannotKeepOrStoreASampleIsRefused() {
    assertThatThrownBy(Calibration.of(file).samples(10)::run)
        .hasMessageContaining("chain.burn_in is 10");
    assertThat(data.resolve("out")).doesNotExist();
    Fixtures.write(data.resolve("out"), "a file");
    assertRefused("out: is a file");
  }

  @Test
  void dataThatWereMovedAndSavedOnWindowsResumeButChangedOnesDoNot() throws IOException {
    Path unbroken = Calibration.of(file).output(folder.resolve("unbroken")).run().folder();
    Calibration.of(file).samples(12).run();
    Path moved = Files.move(data, folder.resolve("données"));
    Path list = moved.resolve("filelist.txt");
    String rows = Files.readString(list).replace(" \"", "\t\"/scratch/gone/").replace("\n", "\r\n");
    Files.writeString(list, rows, StandardCharsets.UTF_16);
    file = moved.resolve("run.toml");
    Calibration.of(file).run();
    assertThat(Fixtures.summary(moved.resolve("out")).get("resumed_at").asInt()).isEqualTo(12);
    Fixtures.assertSameGains(moved.resolve("out"), unbroken);

    Path tod = moved.resolve("tod_000003.h5");
    byte[] bytes = Files.readAllBytes(tod);
    bytes[bytes.length / 2] ^= 1;
    Files.write(tod, bytes);
    Fixtures.write(file, SETTINGS.replace("mask = ", "# "));
    assertRefused("band 030: data has changed", "band 030: mask is no longer given");
  }

  @Test
  void initSaysAtOnceThatTheSkysUnitIsWrong() {
    Object[] init = {
      "init",
      data.resolve("filelist.txt"),
      "--output",
      folder.resolve("wrong.toml"),
      "--sky-map",
      data.resolve("sky.fits"),
      "--sky-unit",
      "uK"
    };
    assertThat(Commands.execute(init).out())
        .contains("Correct this in it first", "sky_unit says uK");
  }

  @Test
  void initKnowsLfisNoiseAndBadPids() {
    String mission =
        "scan = { pids = 3, pid_seconds = 5 }\nsky = { nside = 4 }\n"
            + "[[band]]\npreset = 'lfi70'\ndetectors = ['18S', '19M']\nnside = 4";
    MissionWriter.write(Missions.of(mission), folder.resolve("lfi70"), 1);
    Path written = folder.resolve("lfi70.toml");
    Path list = folder.resolve("lfi70/band_070/filelist.txt");
    assertThat(Commands.execute("init", list, "--output", written).out())
        .contains("beam_moments", "0.6 %");
    assertThat(written).content().as("no finer than the pointing").contains("\nnside = 4\n");
    SettingsTable band = RunSettings.read(written).bands().get(0);
    assertThat(band.get(BandKeys.NOISE)).isEqualTo(BandKeys.Noise.FIT);
    assertThat(band.get(BandKeys.EXCLUDE_PIDS)).containsExactly(6126, 6144, 14389, 14390);
    assertThat(band.tables(BandKeys.DETECTOR)).hasSize(1);
    SettingsTable detector = band.tables(BandKeys.DETECTOR).get(0);
    assertThat(detector.get(BandKeys.DETECTOR_NAME)).isEqualTo("18S");
    assertThat(detector.get(BandKeys.DETECTOR_EXCLUDE_PIDS)).hasSize(400).startsWith(24901);
  }

  @Test
  void initWritesAFileThatRunsAndKeepsOneThatExists() throws IOException {
    Path written = folder.resolve("first.toml");
    Object[] init = {
      "init",
      data.resolve("filelist.txt"),
      "--output",
      written,
      "--sky-map",
      data.resolve("sky.fits"),
      "--mask",
      data.resolve("mask.fits")
    };
    assertThat(Commands.execute(init).out()).contains("86 PIDs from 1 to 90", "27M, 27S, 28M");
    String text = Files.readString(written);
    assertThat(text).contains("filelist = \"my data/filelist.txt\"", "frequency_ghz = 28.4");
    assertThat(text)
        .contains("\n[sky]\n", "\nmode = \"map\"\n", "\nnside = 8\n", "\nrefine = true\n")
        .doesNotContain("](");
    assertThat(Calibration.of(written).samples(12).burnIn(2).run().finished()).isTrue();

    RunSettings everyKey = RunSettings.parse(text.replaceAll("(?m)^#(?=\\w)", ""), written);
    assertThat(everyKey.bands().get(0).get(BandKeys.JUMPS)).contains(1200);
    assertThat(everyKey.bands().get(0).has(BandKeys.BEAM_MOMENTS)).isTrue();
    Files.writeString(written, "# mine");
    assertThat(Commands.execute(init).status()).isEqualTo(2);
    assertThat(written).hasContent("# mine");
  }
}
