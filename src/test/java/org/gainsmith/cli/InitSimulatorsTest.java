package org.gainsmith.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.gainsmith.testing.Commands;
import org.gainsmith.testing.Launcher.Result;
import org.gainsmith.testing.SimulatorCases;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code init} and {@code inspect} on the files of litebird_sim and TOAST. */
class InitSimulatorsTest {
  @TempDir Path folder;

  @Test
  void eachFrequencyGetsABandThatInspectShows() throws IOException {
    Result init = init(SimulatorCases.copy("lbs-frequencies", folder.resolve("tod")));
    Result inspect = Commands.execute("inspect", folder.resolve("run.toml"), "--trial-seconds", 0);

    assertThat(init.out()).contains("Band 060: 2 PIDs", "0B, 1B", "Band 140: 2 PIDs", "0T, 1T");
    assertThat(Files.readAllLines(folder.resolve("run.toml")))
        .contains("files = \"tod\"", "frequency_ghz = 60", "frequency_ghz = 140")
        .noneMatch(line -> line.contains("flag_mask"));
    assertThat(inspect.out())
        .as(inspect.err())
        .contains("Band 060", "Band 140", "2 litebird_sim file(s)", "a half-wave plate", "exact");
  }

  @Test
  void aSkyMapServesEveryFrequencyOrTheOneThatIsChosen() {
    Path tod = SimulatorCases.path("lbs-frequencies").resolve("tod");
    Path sky = SimulatorCases.path("sky.fits");

    assertThat(init(tod, "--sky-map", sky).out())
        .contains("Band 060", "Band 140", "the same sky_map");
    assertThat(init(tod, "--sky-map", sky, "--frequency-ghz", 140, "--overwrite").out())
        .contains("Band 140")
        .doesNotContain("Band 060");
  }

  @Test
  void aLongObservationIsToldOfOrCut() {
    Path file = SimulatorCases.path("lbs-long").resolve("tod/litebird_tod0000.h5");

    assertThat(init(file).out()).contains("Correct this in it first", "set pid_seconds");
    assertThat(init(file, "--pid-seconds", 86_400, "--overwrite").out())
        .contains("4 PIDs")
        .doesNotContain("Correct this");
  }

  @Test
  void aGlobIsKeptButOneThatTheShellExpandedIsRefused() throws IOException {
    Path tod = SimulatorCases.copy("lbs-parts", folder);

    Result expanded = init(tod.resolve("litebird_tod0000.h5"), tod.resolve("litebird_tod0001.h5"));
    assertThat(expanded.status()).isEqualTo(2);
    assertThat(expanded.err()).contains("put the glob in quotes");
    assertThat(init(tod.resolve("lite*.h5")).out()).contains("2 PIDs");
    assertThat(Files.readAllLines(folder.resolve("run.toml"))).contains("files = \"lite*.h5\"");
  }

  private Result init(Object... arguments) {
    Stream<Object> command = Stream.of("init", "--output", folder.resolve("run.toml"));
    return Commands.execute(Stream.concat(command, Stream.of(arguments)).toArray());
  }
}
