package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.gainsmith.run.Fixtures.assertSameGains;
import static org.gainsmith.run.Fixtures.segments;
import static org.gainsmith.run.Fixtures.snapshot;
import static org.gainsmith.run.Fixtures.summary;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.gainsmith.io.BadInputException;
import org.gainsmith.run.Fixtures.Heard;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** However a run is interrupted or damaged, it ends with the gains of one that was not. */
class ResumeTest {
  private static final String CHAIN = Fixtures.chain(40, 15);

  @TempDir static Path unbroken;
  @TempDir Path folder;
  private Path file;
  private Path output;
  private final Heard heard = new Heard();

  @BeforeAll
  static void runUnbroken() {
    Calibration.of(Fixtures.runFile(unbroken, Fixtures.chain(40, 1000))).output(unbroken).run();
  }

  @BeforeEach
  void writeRunFile() {
    file = Fixtures.runFile(folder, CHAIN);
    output = folder.resolve("out");
  }

  private Calibration calibration() {
    return Calibration.of(file).listener(heard);
  }

  private void assertResumesAt(int samples) throws IOException {
    assertThat(calibration().run().finished()).isTrue();
    assertThat(summary(output).get("resumed_at").asInt()).isEqualTo(samples);
    assertSameGains(output, unbroken);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 15, 39})
  void aStopLeavesACheckpointAtThatSample(int sample) throws IOException {
    AtomicLong drawn = new AtomicLong(-1);
    RunListener watcher =
        new RunListener() {
          @Override
          public void progress(String task, long done, long total) {
            drawn.set(task.equals("Sampling") ? done : -1);
          }
        };
    Outcome outcome =
        calibration().listener(watcher).stopWhen(() -> drawn.get() == sample - 1).run();
    assertThat(outcome.finished()).isFalse();
    assertResumesAt(sample);
  }

  @Test
  void aRunThatIsAlwaysToldToStopStillGetsOn() {
    // A band's maps have no checkpoint, so they need one start that is left in peace.
    Fixtures.runFile(folder, CHAIN + Fixtures.NO_MAPS);
    int starts = 1;
    while (!calibration().samples(12).threads(1).stopWhen(() -> true).run().finished()) {
      assertThat(++starts).isLessThan(120);
    }
    assertThat(starts).isGreaterThanOrEqualTo(12);
    calibration().run();
    assertSameGains(output, unbroken);
  }

  @Test
  void moreSamplesExtendARunOnOtherThreads() throws IOException {
    calibration().samples(22).threads(3).run();
    assertResumesAt(22);
  }

  @Test
  void aStopDuringTheMapsKeepsTheResults() throws IOException {
    calibration().run();
    Files.delete(output.resolve("gains.csv"));
    Files.delete(output.resolve("report.html"));
    assertThat(calibration().mapNside(4).stopWhen(() -> true).run().finished()).isFalse();
    assertSameGains(output, unbroken);
    assertThat(output.resolve("report.html")).isNotEmptyFile();
    assertResumesAt(40);
  }

  @Test
  void aFinishedRunOnlyRewritesItsResults() throws IOException {
    calibration().run();
    Map<Path, String> chain = snapshot(output.resolve("chain_01"));
    Files.delete(output.resolve("gains.csv"));
    assertResumesAt(40);
    calibration().samples(20).run();
    assertSameGains(output, unbroken);
    assertThat(snapshot(output.resolve("chain_01"))).isEqualTo(chain);
  }

  @ParameterizedTest
  @ValueSource(strings = {"empty", "truncated", "overwritten"})
  void aDamagedNewestSegmentFallsBackToTheOneBefore(String damage) throws IOException {
    calibration().run();
    Path newest = segments(output, 1).get(2);
    byte[] bytes = Files.readAllBytes(newest);
    Arrays.fill(bytes, bytes.length * 3 / 4, bytes.length * 3 / 4 + 512, (byte) 0x55);
    int length =
        Map.of("empty", 0, "truncated", bytes.length / 2).getOrDefault(damage, bytes.length);
    Files.write(newest, Arrays.copyOf(bytes, length));
    assertResumesAt(30);
    assertThat(heard.lines)
        .anyMatch(line -> line.startsWith("warning: " + newest) && line.contains("sample 30"));
  }

  @Test
  void aLostSetupOrCacheIsMadeAgain() throws IOException {
    calibration().samples(20).run();
    Files.writeString(output.resolve("setup.h5"), "not HDF5");
    Files.move(output.resolve("cache"), folder.resolve("elsewhere"));
    assertResumesAt(20);
    assertThat(heard.lines).anyMatch(line -> line.matches("warning: the setup .* made again"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          run.toml     | burn_in = 10 | burn_in = 10;seed = 2       | chain.seed was 1, now 2
          run.toml     | [[band]]     | [[band]];exclude_pids = [5] | band[030].exclude_pids was []
          run.toml     | [[band]]     | [gain];ridge_move = false;[[band]] | gain.ridge_move was true
          mission.toml | size = 0.02  | size = 0.03                 | band 030: data has changed
          """)
  void otherSettingsOrInputsAreRefusedAndNothingIsTouched(
      String name, String from, String to, String message) throws IOException {
    calibration().samples(20).run();
    Map<Path, String> before = snapshot(output);
    Path changed = folder.resolve(name);
    Files.writeString(changed, Files.readString(changed).replace(from, to.replace(';', '\n')));
    assertThatThrownBy(calibration()::run)
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(output.toString(), message, "--overwrite");
    assertThat(snapshot(output)).isEqualTo(before);
  }

  @Test
  void overwriteStartsFromTheCacheAndKeepsTheUsersFiles() throws IOException {
    Fixtures.runFile(folder, CHAIN + "seed = 9\nchains = 3\n" + Fixtures.FIXED_PRIOR);
    calibration().run();
    Path notes = Fixtures.write(output.resolve("chain_01/notes.txt"), "mine");
    Path map = Fixtures.write(output.resolve("maps/mine.fits"), "mine");
    Fixtures.write(output.resolve("export/merged.h5"), "old");
    Map<Path, String> cache = snapshot(output.resolve("cache"));
    Fixtures.runFile(folder, CHAIN);
    calibration().overwrite(true).run();
    assertSameGains(output, unbroken);
    assertThat(output.resolve("chain_03")).doesNotExist();
    assertThat(notes).hasContent("mine");
    assertThat(map).hasContent("mine");
    assertThat(snapshot(output.resolve("cache"))).isEqualTo(cache);
    assertThat(heard.lines).anyMatch(line -> line.contains("reduced data in the cache"));
    assertThat(summary(output).get("warnings").toString()).contains("of the discarded chain");
  }

  @Test
  void resultsWithoutAChainAreNotReplacedUnasked() {
    Path own = Fixtures.write(output.resolve("gains.csv"), "mine");
    assertThatThrownBy(calibration()::run)
        .hasMessageContaining("gains.csv: exists without a chain");
    assertThat(own).hasContent("mine");
  }

  @Test
  void overwriteWithAnUnusableInputKeepsTheChain() throws IOException {
    calibration().run();
    Fixtures.write(folder.resolve("mask.fits"), "not FITS");
    Fixtures.write(file, CHAIN + Fixtures.BAND + "mask = \"mask.fits\"");
    assertThatThrownBy(calibration().overwrite(true)::run).hasMessageContaining("mask.fits");
    Fixtures.runFile(folder, CHAIN);
    assertResumesAt(40);
  }

  @Test
  void aSecondRunInOneProcessIsRefused() {
    RunListener intruder =
        new Heard() {
          @Override
          public void message(String text) {
            assertThatThrownBy(calibration()::run).hasMessageContaining("in use by another run");
            heard.message("refused");
          }
        };
    calibration().listener(intruder).run();
    assertThat(heard.lines).contains("refused");
    assertSameGains(output, unbroken);
  }
}
