package org.gainsmith.run.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Networks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three hosts, each with its own name and mounts. */
class DoctorIT {
  /** The second host lacks the data, and the third has a scratch disk and /tmp of its own kind. */
  private static final String HOST =
      """
      hostname "node$SLURM_PROCID"
      case $SLURM_PROCID in
        1) mount -t tmpfs none data ;;
        2) mount -t tmpfs none scratch && mount -t tmpfs -o noexec none tmp ;;
      esac
      exec "$0" doctor run.toml --output scratch/out --threads 1
      """;

  @Test
  void namesTheNodeOfEachFault(@TempDir Path folder) throws IOException {
    Launcher.assumeMpj();
    for (String name : List.of("data", "scratch", "tmp")) {
      Files.createDirectory(folder.resolve(name));
    }
    Files.writeString(folder.resolve("data/mission.toml"), "[[band]]\npreset = 'lfi30'");
    Files.writeString(
        folder.resolve("run.toml"), "[[band]]\nname = '030'\nsimulation = 'data/mission.toml'");
    List<String> task = List.of("unshare", "-um", "sh", "-ec", HOST, Launcher.SCRIPT.toString());
    Map<String, String> environment =
        Map.of(
            "GAINSMITH_JAVA_OPTS",
            "-XX:TieredStopAtLevel=1 -Xmx256m -Djava.io.tmpdir=" + folder.resolve("tmp"));
    Launcher.Result result =
        Launcher.start(folder, environment, Networks.onThreeHosts(folder, "none", task)).finish();

    assertThat(result.err()).isEmpty();
    assertThat(result.out())
        .containsPattern("node0 +1 +\\d+ +1 +0.24 +MPJ Express.* native")
        .containsPattern("node2 +1 .* plain Java")
        .containsPattern("An allreduce of 8 numbers takes [0-9.]+ µs")
        .containsPattern("PROBLEM on node1: .*data/mission.toml")
        .contains("PROBLEM on node2: the output folder scratch/out is not the one that rank 0 sees")
        .containsPattern("Warning on node2: there is no native BLAS.*java.io.tmpdir")
        .doesNotContain("PROBLEM on node0")
        .endsWith("Not ready.\nstatuses 1 1 1\n");
    assertThat(folder.resolve("scratch")).isEmptyDirectory();
  }
}
