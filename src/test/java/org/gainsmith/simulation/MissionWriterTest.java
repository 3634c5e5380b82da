package org.gainsmith.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.gainsmith.cli.Main;
import org.gainsmith.config.MissionFile;
import org.gainsmith.config.RunSettings;
import org.gainsmith.io.BadInputException;
import org.gainsmith.testing.Missions;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.Scan;
import org.gainsmith.tod.ScanReader;
import org.gainsmith.tod.ScanSource;
import org.gainsmith.tod.commander.CommanderSource;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Simulated files, as our reader and other programs see them. */
class MissionWriterTest {
  private static final String TOML =
      """
      scan = {pids = 30, pid_seconds = 20, gaps = [4]}
      sky = {nside = 8}
      band = [{}, {preset = "lfi44", sample_rate_hz = 5, diodes = true, state_noise = false}]
      fault = [{kind = "missing", pids = 2, detectors = ["27S", "24S"]}]
      """;
  private static final Mission MISSION = Missions.of(TOML);

  @TempDir static Path folder;

  @BeforeAll
  static void write() {
    MissionWriter.write(MISSION, folder, 2);
  }

  @Test
  void filesHoldTheVeryDataThatMemoryGives() {
    ScanSource files = CommanderSource.open(folder.resolve("band_030/filelist.txt"));
    SimulatedBand memory = MISSION.band("030");
    assertThat(files.detectors()).isEqualTo(memory.detectors());
    assertThat(files.polarisationAngleRadians(2)).isEqualTo(memory.polarisationAngleRadians(2));
    assertThat(files.cost(7)).isEqualTo(memory.cost(7));
    assertSameData(files, memory, 0, 1);
  }

  @Test
  void diodesTakeTheirSignalFromThePrecompFile() {
    Path list = folder.resolve("band_044/filelist.txt");
    Optional<Path> differenced = Optional.of(list.resolveSibling("precomp_L2_044.h5"));
    var options = new CommanderSource.Options(List.of("24S", "25M"), differenced, false, 0);
    assertSameData(CommanderSource.open(list, options), MISSION.band("044"), 1, 16);
    try (ScanReader reader = CommanderSource.open(list).open()) {
      assertThatThrownBy(() -> reader.read(1).load(0, new Samples()))
          .isInstanceOf(BadInputException.class)
          .hasMessageContainingAll("tod_000001.h5", "only undifferenced diodes", "precomp_l2");
    }
  }

  private static void assertSameData(ScanSource files, ScanSource memory, int skipped, int step) {
    assertThat(files.pids()).isEqualTo(memory.pids());
    Samples read = new Samples();
    Samples made = new Samples();
    try (ScanReader reader = files.open()) {
      for (int pid : files.pids()) {
        Scan stored = reader.read(pid);
        Scan simulated = memory.open().read(pid);
        assertThat(stored.velocityMetresPerSecond()).isEqualTo(simulated.velocityMetresPerSecond());
        int n = simulated.sampleCount() / step * step;
        for (int i = 0; i < files.detectors().size(); i++) {
          boolean present = simulated.load(i + skipped, made);
          assertThat(stored.load(i, read))
              .isEqualTo(present)
              .isEqualTo(pid != 2 || i + skipped != 1);
          if (present) {
            assertThat(read.count()).isEqualTo(n).isEqualTo(stored.sampleCount());
            assertThat(read.angles()).isEqualTo(made.angles());
            assertThat(Arrays.mismatch(read.signal(), 0, n, made.signal(), 0, n)).isNegative();
            assertThat(Arrays.mismatch(read.pixels(), 0, n, made.pixels(), 0, n)).isNegative();
            assertThat(Arrays.mismatch(read.flags(), 0, n, made.flags(), 0, n)).isNegative();
            assertThat(Arrays.mismatch(read.angleBins(), 0, n, made.angleBins(), 0, n))
                .isNegative();
            assertThat(stored.noise(i).map(noise -> (float) noise.sigma()))
                .isEqualTo(simulated.noise(i + skipped).map(noise -> (float) noise.sigma()));
          }
        }
      }
    }
  }

  @Test
  void theCommandKeepsAnEarlierSimulationUnlessTold(@TempDir Path work) throws IOException {
    Path mission = Files.writeString(work.resolve("mission.toml"), TOML);
    String[] args = {"simulate", mission.toString(), "--output", work.toString(), "--overwrite"};
    StringWriter text = new StringWriter();
    PrintWriter out = new PrintWriter(text);
    assertThat(Main.execute(out, out, Arrays.copyOf(args, 4))).isZero();
    assertThat(RunSettings.read(work.resolve("run.toml")).bands()).hasSize(2);
    assertThat(Files.readAllLines(work.resolve("truth.csv")))
        .hasSize(1 + 29 * 10)
        .startsWith("band,detector,pid,gain", "030,27M,1," + MISSION.band(0).trueGain(0, 1));
    assertThat(Main.execute(out, out, Arrays.copyOf(args, 4))).isEqualTo(2);
    assertThat(text.toString()).contains("truth.csv: exists", "--overwrite");
    assertThat(Main.execute(out, out, args)).isZero();
  }

  @Test
  void theShippedInputsAreValid() {
    for (String name : List.of("demo", "paper-30ghz", "lfi")) {
      assertThat(RunSettings.read(Path.of("inputs", name, "run.toml")).bands())
          .hasSameSizeAs(MissionFile.read(Path.of("inputs", name, "mission.toml")).bands());
    }
  }
}
