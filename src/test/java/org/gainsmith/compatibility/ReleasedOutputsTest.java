package org.gainsmith.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.gainsmith.testing.Commands;
import org.gainsmith.testing.Launcher;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The commands that wrote {@code format-1} still write those files, with every column in its place
 * and every key and dataset that they had.
 */
class ReleasedOutputsTest {
  private static final Path RELEASED = Path.of("src", "test", "resources", "format-1");

  @TempDir Path folder;

  @Test
  void everyFileKeepsItsColumnsKeysAndDatasets() throws IOException {
    for (Path file : filesEnding("toml")) {
      Files.copy(RELEASED.resolve(file), folder.resolve(file));
    }
    succeed("simulate", folder.resolve("mission.toml"), "--output", folder.resolve("sim"));
    Files.move(folder.resolve("sim/band_030"), folder.resolve("band_030"));
    Files.move(folder.resolve("sim/truth.csv"), folder.resolve("truth.csv"));
    for (String name : List.of("known-sky", "sampled-sky", "products")) {
      succeed("run", folder.resolve(name + ".toml"), "--threads", 1);
    }
    Path known = folder.resolve("known-sky");
    for (String format : List.of("merged", "commander3", "commander4", "fits")) {
      succeed("export", known, "--last", "--format", format);
    }
    succeed(
        "compare",
        known,
        folder.resolve("sampled-sky"),
        "--csv=" + folder.resolve("compare.csv"),
        "--output=" + folder.resolve("compare.html"));
    succeed(
        "bench",
        "--pids=100",
        "--scans=2",
        "--sweeps=2",
        "--warm-up=0",
        "--detectors=1",
        "--threads=1",
        "--scratch=" + folder,
        "--json=" + folder.resolve("bench.jsonl"));

    SoftAssertions softly = new SoftAssertions();
    List<Path> files = filesEnding("csv|json|jsonl|fits|h5");
    assertThat(files).hasSizeGreaterThan(50);
    for (Path file : files) {
      // A cache is not for users' scripts, and the data of a simulation have tests of their own.
      if (!file.toString().matches(".*cache.*|band_030/tod.*")) {
        assertThat(folder.resolve(file)).exists();
        softly
            .assertThat(Outline.of(RELEASED.resolve(file)))
            .as(file.toString())
            .isNotEmpty()
            .isSubsetOf(Outline.of(folder.resolve(file)));
      }
    }
    softly.assertAll();
  }

  private static List<Path> filesEnding(String extensions) throws IOException {
    try (Stream<Path> all = Files.walk(RELEASED)) {
      return all.map(RELEASED::relativize)
          .filter(file -> file.toString().matches(".*\\.(" + extensions + ")"))
          .toList();
    }
  }

  private static void succeed(Object... arguments) {
    Launcher.Result result = Commands.execute(arguments);
    assertThat(result.status()).as(result.err()).isZero();
  }
}
