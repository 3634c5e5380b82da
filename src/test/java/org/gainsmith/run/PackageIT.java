package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Launcher.Result;
import org.gainsmith.testing.Networks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive that {@code mvn package} makes, as it arrives on a compute node. */
class PackageIT {
  private static final Path ARCHIVE =
      Path.of(System.getProperty("gainsmith.package", "absent")).toAbsolutePath();

  /** Every JRE has these, and none of them is a tool of the JDK. */
  private static final String RUNTIME_MODULES = "java.se,jdk.net,jdk.unsupported";

  @TempDir Path folder;

  @Test
  void onceSetUpItMovesAndRunsTheDemoOnTwoRanksWithNoNetworkJdkOrHome() throws IOException {
    assumeTrue(Files.exists(ARCHIVE), "skipped: the package is made by mvn verify");
    Launcher.assumeMpj();
    Path unpacked = Files.createDirectory(folder.resolve("unpacked"));
    succeed(
        Map.of(), List.of("tar", "-xzf", "" + ARCHIVE, "--strip-components=1", "-C", "unpacked"));
    succeed(Map.of(), List.of(unpacked + "/tools/gainsmith", "setup"));
    Path moved = Files.move(unpacked, folder.resolve("my software"));
    // A smaller demo is quicker, and shows that the package's own inputs are read.
    assertThat(moved.resolve("inputs/demo/run.toml")).isNotEmptyFile();
    Fixtures.runFile(moved.resolve("inputs/demo"), Fixtures.chain(20, 20) + Fixtures.FIXED_PRIOR);

    Path bin = Files.createDirectory(folder.resolve("bin"));
    Files.copy(Path.of("/bin/false"), bin.resolve("mvn"));
    Map<String, String> bare =
        Map.of(
            "PATH", bin + ":" + System.getenv("PATH"),
            "HOME", "/nowhere",
            "XDG_CACHE_HOME", "",
            "MPJ_HOME", "",
            "GAINSMITH_JAVA_OPTS", "-XX:TieredStopAtLevel=1 --limit-modules=" + RUNTIME_MODULES);
    List<String> demo = List.of(moved + "/tools/gainsmith", "demo", "--ranks", "2");
    Result result = succeed(bare, Networks.offline(folder, demo));

    assertThat(result.out()).contains("20 samples on 2 ranks", "Recovered against true gains");
    assertThat(folder.resolve("gainsmith-demo/report.html")).isNotEmptyFile();
    assertThat(result.err()).isEmpty();
    assertThat(Fixtures.summary(folder.resolve("gainsmith-demo")).at("/provenance/commit").asText())
        .matches(Files.exists(Path.of(".git")) ? ".*[0-9a-f]{12}(-dirty)?" : "unknown");
    assertEveryLibraryHasItsNotice(moved);
    assertThat(moved.resolve("lib/mpj/lib/mpj.jar")).exists();
    assertThat(moved.resolve("jobscripts/long-chain.sbatch")).isExecutable();
    assertThat(moved.resolve("tools/scaling.py")).isExecutable();
    assertThat(moved.resolve("validation/paper/run")).isExecutable();
    assertThat(moved.resolve("validation/paper/full-size/mission.toml")).isNotEmptyFile();
  }

  private static void assertEveryLibraryHasItsNotice(Path unpacked) throws IOException {
    String notices = Files.readString(unpacked.resolve("THIRD-PARTY.md"));
    assertThat(unpacked.resolve("lib/deps").toFile().list())
        .isNotEmpty()
        .noneMatch(jar -> jar.matches("(junit|hamcrest).*"))
        .allMatch(jar -> notices.contains("`" + jar.replaceAll("-[0-9.]+jar$", "") + "`"));
    assertThat(unpacked.resolve("lib/licenses/commons-math3/META-INF/LICENSE.txt"))
        .content()
        .contains("Apache License");
    assertThat(unpacked.resolve("lib/licenses/jhdf/LICENSE")).isNotEmptyFile();
  }

  private Result succeed(Map<String, String> environment, List<String> command) {
    Result result = Launcher.start(folder, environment, command).finish();
    assertThat(result.status()).as(result.err()).isZero();
    return result;
  }
}
