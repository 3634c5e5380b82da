package org.gainsmith.example;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.gainsmith.io.Json;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Networks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A user's own program on the ranks of mpirun, started as the manual says. */
class OnRanksIT {
  @Test
  void theExampleRunsOnTwoRanks(@TempDir Path folder) throws IOException, URISyntaxException {
    Files.writeString(
        folder.resolve("mission.toml"),
        """
        scan = { pids = 24, pid_seconds = 120 }
        sky = { nside = 4 }
        jump = [
          { pid = 12, size = 0.05, detectors = ["27M"] },
          { pid = 12, size = -0.05, detectors = ["27S"] },
        ]
        band = [{ detectors = ["27M", "27S"], sample_rate_hz = 1, nside = 4, noise_scale = 0.01 }]
        """);
    Files.writeString(
        folder.resolve("run.toml"),
        """
        chain = { samples = 30, burn_in = 10, chains = 1 }
        output = { maps = false }
        band = [{ name = "030", simulation = "mission.toml", jumps = [12] }]
        """);
    Path classes =
        Path.of(OnRanks.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    Map<String, String> environment =
        Map.of(
            "GAINSMITH_CLASSPATH", classes.toString(),
            "GAINSMITH_MAIN", OnRanks.class.getName(),
            "GAINSMITH_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    List<String> job = Networks.mpirun(folder, "mpirun.mpich", 2);
    job.addAll(List.of(Launcher.SCRIPT.toString(), "run.toml"));
    Launcher.Result result = Launcher.start(folder, environment, job).finish();

    assertThat(result.status()).as(result.err()).isZero();
    assertThat(result.out().lines())
        .containsExactly(
            "27M ends higher than it began with P = 1.00",
            "27S ends higher than it began with P = 0.00");
    JsonNode summary = Json.read(folder.resolve("out/summary.json"));
    assertThat(summary.get("ranks").asInt()).isEqualTo(2);
    assertThat(summary.at("/provenance/transport").asText()).matches("MPICH Version: [0-9.]+");
  }
}
