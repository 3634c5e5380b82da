package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.gainsmith.chain.Results;
import org.gainsmith.checks.Check;
import org.gainsmith.checks.Check.Kind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A chain and a cache that release 0.1.0 wrote say which checks they lack, and can be given them.
 */
class ChecksOfOldRunsTest {
  private static final Path FIXTURE = Path.of("src", "test", "resources", "format-1");

  @TempDir Path folder;

  private static List<Kind> notMade(Results results) {
    return results.checks().all().stream()
        .filter(check -> check.status() == Check.Status.NOT_MADE)
        .map(Check::kind)
        .toList();
  }

  @Test
  void theSameCommandAddsTheChecksAndChangesNoDraw() throws IOException {
    try (Stream<Path> files = Files.walk(FIXTURE)) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, folder.resolve(FIXTURE.relativize(file)));
      }
    }
    Path output = folder.resolve("known-sky");
    Results stored = Results.of(output);
    assertThat(stored.checks().pending()).isFalse();
    assertThat(stored.verdict().advice())
        .anyMatch(
            line ->
                line.startsWith(
                    "Not checked: the time lag, the sky, the drifts. The chain is from an earlier release"));

    Map<Path, String> draws = Fixtures.snapshot(output.resolve("chain_01"));
    Calibration again =
        Calibration.of(folder.resolve("known-sky.toml")).samples(stored.run().longest());
    Results checked = again.run().results().orElseThrow();
    assertThat(notMade(checked)).containsExactly(Kind.TIME_LAG);
    assertThat(checked.verdict().advice()).anyMatch(line -> line.contains("delete the cache"));

    Files.move(output.resolve("cache"), folder.resolve("old-cache"));
    Files.delete(output.resolve("checks.json"));
    Results complete = again.run().results().orElseThrow();
    assertThat(notMade(complete)).isEmpty();
    assertThat(complete.verdict().fits()).isTrue();
    assertThat(Fixtures.snapshot(output.resolve("chain_01"))).isEqualTo(draws);
  }
}
