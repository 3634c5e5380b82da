package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.gainsmith.chain.Results;
import org.gainsmith.config.RunSettings;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.run.Fixtures.Heard;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.input.Readings;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Chains and caches that release 0.1.0 made from inputs that are now read otherwise. */
class MisreadInputsTest {
  private static final Path RESOURCES = Path.of("src", "test", "resources");
  private static final String FILES =
      "filelist = '../format-1/band_030/filelist.txt';sky_map = '../format-1/band_030/sky.fits';";

  @TempDir Path root;

  @BeforeEach
  void copyTheFixtures() throws IOException {
    for (String name : List.of("misread-1", "format-1/band_030")) {
      Files.createDirectories(root.resolve(name));
      try (Stream<Path> files = Files.walk(RESOURCES.resolve(name))) {
        for (Path file : files.skip(1).toList()) {
          Files.copy(file, root.resolve(RESOURCES.relativize(file)));
        }
      }
    }
  }

  private Path file(String name) {
    return root.resolve("misread-1").resolve(name);
  }

  private BandInputs open(String keys, Readings readings) {
    String band = "[[band]];name = '030';" + (keys.startsWith("simulation") ? "" : FILES);
    RunSettings settings = RunSettings.parse((band + keys).replace(';', '\n'), file("case.toml"));
    return BandInputs.open(settings, Map.of(), readings, new SingleRank());
  }

  private String cacheName(BandInputs inputs) throws IOException {
    Path cache = Files.createTempDirectory(root, "cache");
    inputs.reduce(new SingleRank(), 1, cache, (band, done, all) -> {}, () -> false);
    return String.join(" ", cache.toFile().list());
  }

  /** The second column has the release's cache, and the third what a resume says, if anything. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          mask = 'same_mask.fits'           | ae53b50ba902d8e8e1b21d38 |                    | reused
          beam_moments = 'polarisation.csv' | 4e61a89c517adc24b586e5e0 |                    | reused
          [chain];start_from = 'no_bump.h5' | cad250619a575fbfaf9474a2 |                    | reused
          noise = 'fit'                     | fe449d83c8f7d93b61a85bf9 |                    | reused
          mask = 'tqu_mask.fits'            | 48d117918b3941883fe66f09 | first column       | new
          beam_moments = 'horn.csv'         | b12eb66188e683d56ec95d6e | polarisation frame | new
          beam_moments = 'instrument.h5'    | 2f71245a7e9e117b72ef05cf | main beam          | new
          sidelobes = 'instrument.h5'       | 933bd5a6cc372d3085c064e8 | normalisation      | new
          [chain];start_from = 'bump.h5'    | cad250619a575fbfaf9474a2 | bump               | new
          simulation = 'spill.toml'         | 5d5e1c9200be844c8ad77501 |                    | new
          mask = 'two_masks.fits'           | fa2baedeb8aa85ec5bbd6e23 | several masks      | mask_column
          precomp_l2 = 'half.h5'            | 9a61eedd1c83192e2f31713c | half-ring          | precomp_rows
          """)
  void aNewRunReusesOnlyTheCachesThatWereRight(
      String keys, String hash, String problem, String fate) throws IOException {
    BandInputs resumed = open(keys, Readings.FIRST_RELEASE);
    assertThat(cacheName(resumed)).isEqualTo("030-" + hash);
    if (problem == null) {
      assertThat(resumed.misreadings()).isEmpty();
    } else {
      assertThat(resumed.misreadings()).singleElement().asString().contains(problem);
    }
    switch (fate) {
      case "reused" -> assertThat(cacheName(open(keys, Readings.CORRECTED))).endsWith(hash);
      case "new" -> assertThat(cacheName(open(keys, Readings.CORRECTED))).doesNotContain(hash);
      default ->
          assertThatThrownBy(() -> open(keys, Readings.CORRECTED)).hasMessageContaining(fate);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          mask = 'two_masks.fits';mask_column = 'GAL099'       | fa2baedeb8aa85ec5bbd6e23 | true
          mask = 'two_masks.fits';mask_column = 'GAL070'       | fa2baedeb8aa85ec5bbd6e23 | false
          precomp_l2 = 'half.h5';precomp_rows = 'first_half'   | 9a61eedd1c83192e2f31713c | true
          precomp_l2 = 'half.h5';precomp_rows = 'second_half'  | 9a61eedd1c83192e2f31713c | false
          beam_moments = 'horn.csv';beam_frame = 'polarisation' | b12eb66188e683d56ec95d6e | true
          """)
  void aSettingThatConfirmsTheOldReadingKeepsItsCache(String keys, String hash, boolean reused)
      throws IOException {
    assertThat(cacheName(open(keys, Readings.CORRECTED)).endsWith(hash)).isEqualTo(reused);
  }

  private static Calibration calibration(Path runFile, Heard heard) {
    return Calibration.of(runFile).threads(1).listener(heard).samples(40);
  }

  @Test
  void aChainGoesOnUnderItsOwnReadingsAndSaysWhatIsWrong() throws IOException {
    assertThat(Results.of(file("release")).run().samples(0)).isEqualTo(30);
    Heard heard = new Heard();
    Results results = calibration(file("run.toml"), heard).run().results().orElseThrow();
    assertThat(heard.lines)
        .contains("Resuming from sample 30")
        .anyMatch(line -> line.contains("data in the cache"));
    assertThat(String.join("\n", results.run().warnings()))
        .contains("first column", "polarisation frame", "normalisation", "bump", "--overwrite");
    assertThat(results.verdict().fits()).isFalse();
    assertThat(results.verdict().advice().get(0)).contains("release 0.1.0");

    // Without its cache, it makes the same Gram matrices again, up to rounding.
    Path gains = Files.copy(file("release/gains.csv"), file("with_cache.csv"));
    Files.move(file("release/cache"), file("old_cache"));
    Files.delete(Fixtures.segments(file("release"), 1).get(1));
    calibration(file("run.toml"), new Heard()).run();
    assertThat(Fixtures.compare(file("release/gains.csv"), gains).worstOffset()).isLessThan(0.01);

    Heard anew = new Heard();
    calibration(file("run.toml"), anew).overwrite(true).run();
    calibration(file("run.toml"), anew).samples(45).run();
    assertThat(anew.lines)
        .contains("Resuming from sample 40")
        .noneMatch(line -> line.contains("0.1.0"));
    assertThat(file("release/cache").toFile().list()).hasSizeGreaterThan(1);
  }

  @Test
  void aResumeExplainsAListOfPidsThatIsNowReadOtherwise() throws IOException {
    String text = Files.readString(file("run.toml")).replace("[7]", "'indexed.csv'");
    assertThatThrownBy(Calibration.of(Files.writeString(file("run.toml"), text))::run)
        .hasMessageContainingAll(
            "exclude_pids was \"7\", now \"7, 20\"", "misread it", "write the chain's list");
  }
}
