package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.gainsmith.chain.Results;
import org.gainsmith.reduction.Reduction;
import org.gainsmith.run.Fixtures.Heard;
import org.gainsmith.testing.Commands;
import org.gainsmith.testing.Launcher;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Output folders of format version 1 must open and resume in every later release. If this fails,
 * mend the reader and never the fixture; a new format gets a fixture of its own.
 */
class StoredFormatTest {
  private static final Path FIXTURE = Path.of("src", "test", "resources", "format-1");
  private static final int STORED_SAMPLES = 60;

  /** A cache from another method of reduction is rightly passed over. */
  private static final int STORED_METHOD = 3;

  @TempDir Path folder;

  @BeforeEach
  void copyTheFixture() throws IOException {
    try (Stream<Path> files = Files.walk(FIXTURE)) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, folder.resolve(FIXTURE.relativize(file)));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"known-sky", "sampled-sky", "products"})
  void theChainOpensAndResumes(String name) throws IOException {
    Path output = folder.resolve(name);
    Path storedGains = FIXTURE.resolve(name).resolve("gains.csv");
    Files.delete(output.resolve("gains.csv"));
    Results.of(output).write();
    Fixtures.assertSamePosterior(output, FIXTURE.resolve(name));
    assertSameEstimates(Fixtures.summary(output), Fixtures.summary(FIXTURE.resolve(name)), "");

    Map<Path, String> before = Fixtures.snapshot(output.resolve("chain_01"));
    Heard heard = new Heard();
    Calibration calibration = Calibration.of(folder.resolve(name + ".toml")).listener(heard);
    Results results = calibration.samples(STORED_SAMPLES + 40).run().results().orElseThrow();
    assertThat(heard.lines)
        .contains("Resuming from sample " + STORED_SAMPLES)
        .noneMatch(line -> line.startsWith("warning"));
    assertThat(Fixtures.snapshot(output.resolve("chain_01"))).containsAllEntriesOf(before);
    assertThat(results.run().samples(0)).isEqualTo(STORED_SAMPLES + 40);
    if (Reduction.METHOD_VERSION == STORED_METHOD) {
      assertThat(heard.lines).anyMatch(line -> line.contains("reduced data in the cache"));
    }

    // Forty more draws move a mean by 0.1 σ and a width by 7 %; the limits are five times that.
    var agreement = Fixtures.compare(output.resolve("gains.csv"), storedGains);
    assertThat(agreement.rmsOffset()).isLessThan(0.5);
    assertThat(agreement.medianWidth()).isBetween(0.65, 1.35);
  }

  /** Wherever the release's summary has a mean, today's has the same one. */
  private static void assertSameEstimates(JsonNode today, JsonNode released, String path) {
    if (released.path("mean").isNumber()) {
      double sigma = released.get("sigma").asDouble();
      assertThat(today.at(path + "/mean").asDouble(Double.NaN))
          .as(path)
          .isCloseTo(released.get("mean").asDouble(), within(0.01 * sigma));
    }
    released.forEachEntry((key, value) -> assertSameEstimates(today, value, path + "/" + key));
    for (int i = 0; released.isArray() && i < released.size(); i++) {
      assertSameEstimates(today, released.get(i), path + "/" + i);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"known-sky", "sampled-sky", "products"})
  void everyCommandThatReadsAChainTakesIt(String name) throws IOException {
    Path output = folder.resolve(name);
    succeed("report", output);
    assertThat(output.resolve("report.html")).content().contains("27S");
    succeed("export", output, "--overwrite");
    Path page = folder.resolve("compare.html");
    assertThat(succeed("compare", output, output.resolve("gains.csv"), "--output", page))
        .containsPattern("27S +\\d+ +-?0\\.0000 +0\\.0000");
    succeed("maps", folder.resolve(name + ".toml"), "--threads", 1);
    assertThat(output.resolve("maps/030_frequency.fits")).isNotEmptyFile();
  }

  @Test
  void itsExportsAreStillCompared() {
    for (String export : List.of("commander3", "commander4")) {
      Path output = folder.resolve("known-sky");
      Path other = output.resolve("export").resolve(export);
      assertThat(succeed("compare", output, other, "--output", folder.resolve(export + ".html")))
          .containsPattern("\\(all\\) +68 ");
    }
  }

  /** Only files that are known for ours may be removed, so this shows that they are recognised. */
  @Test
  void itsMapsAndCalibratedDataAreShownAndThenGiveWayToANewChain() throws IOException {
    Path output = folder.resolve("products");
    succeed("report", output);
    assertThat(output.resolve("report.html")).content().contains("data:image/png");
    Path runFile = folder.resolve("products.toml");
    Fixtures.write(
        runFile, Files.readString(runFile).replace("calibrated_tod = true", "maps = false"));
    succeed("run", runFile, "--overwrite", "--samples", 20, "--threads", 1);
    assertThat(output.resolve("maps/030_frequency.fits")).doesNotExist();
    assertThat(output.resolve("calibrated_tod/030/pid_000001.h5")).doesNotExist();
  }

  @Test
  void itsBenchmarkResultsAreStillRead() {
    Launcher.assumeInstalled("python3");
    List<String> command =
        List.of(Path.of("tools/scaling.py").toAbsolutePath() + "", "bench.jsonl");
    Launcher.Result result = Launcher.start(folder, Map.of(), command).finish();
    assertThat(result.status()).as(result.err()).isZero();
    assertThat(result.out()).containsPattern("(?m)^\\W*1\\b").containsPattern("(?m)^\\W*2\\b");
  }

  private static String succeed(Object... arguments) {
    Launcher.Result result = Commands.execute(arguments);
    assertThat(result.status()).as(result.err()).isZero();
    return result.out();
  }
}
