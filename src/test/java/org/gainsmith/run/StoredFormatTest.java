package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.gainsmith.chain.Results;
import org.gainsmith.reduction.Reduction;
import org.gainsmith.run.Fixtures.Heard;
import org.junit.jupiter.api.BeforeEach;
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
  @ValueSource(strings = {"known-sky", "sampled-sky"})
  void theChainOpensAndResumes(String name) throws IOException {
    Path output = folder.resolve(name);
    Path storedGains = FIXTURE.resolve(name).resolve("gains.csv");
    Files.delete(output.resolve("gains.csv"));
    Results.of(output).write();
    Fixtures.assertSamePosterior(output, FIXTURE.resolve(name));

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
}
