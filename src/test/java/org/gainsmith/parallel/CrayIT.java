package org.gainsmith.parallel;

import static org.assertj.core.api.Assertions.assertThat;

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

/** Debian's MPICH stands in for Cray's, under the names and variables that Cray systems use. */
class CrayIT {
  private static final String AS_PALS =
      """
      export PALS_RANKID=$PMI_RANK PALS_LOCAL_SIZE=$MPI_LOCALNRANKS
      unset MPI_LOCALNRANKS MPI_LOCALRANKID
      mkdir -p "$CRAY_MPICH_DIR/lib"
      library=$(PATH=$PATH:/sbin ldconfig -p | awk '$1 == "libmpich.so.12" { print $NF }')
      ln -s "$library" "$CRAY_MPICH_DIR/lib/libmpi_gnu_123.so.12" 2>/dev/null
      exec "$0" describe
      """;

  @TempDir Path folder;

  @Test
  void ranksOfPalsLearnTheirNumberFromTheLibraryOfTheCrayModule() throws IOException {
    List<String> command = Networks.mpirun(folder, "mpirun.mpich", 2);
    command.addAll(List.of("sh", "-c", AS_PALS, Ranks.SCRIPT));
    Map<String, String> cray =
        Map.of(
            "CRAY_MPICH_DIR",
            folder.resolve("cray").toString(),
            "GAINSMITH_JAVA_OPTS",
            "-XX:TieredStopAtLevel=1 -Djna.debug_load=true");
    Result result = Launcher.start(folder, Ranks.environment(cray), command).finish();

    assertThat(result.status()).as(result.err()).isZero();
    assertThat(result.out()).startsWith("ranks=2 ");
    assertThat(result.err()).containsPattern("Found library .*cray/lib/libmpi_gnu_123.so.12");
    Files.delete(folder.resolve("cray/lib/libmpi_gnu_123.so.12"));
  }

  /** Otherwise every task would take itself for the whole job. */
  @Test
  void aLibraryThatDoesNotSeeTheOtherTasksIsRefused() {
    Launcher.assumeInstalled("mpirun.mpich");
    Map<String, String> task = Map.of("PALS_RANKID", "0", "PALS_LOCAL_SIZE", "4");
    List<String> command = Networks.offline(folder, List.of(Ranks.SCRIPT, "describe"));
    Result result = Launcher.start(folder, Ranks.environment(task), command).finish();

    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains("at least 4 tasks but the MPI library sees 1");
  }

  @Test
  void aStepOfSrunStaysOneThoughItSetsTheVariablesOfPals() throws IOException {
    // A stand-in for Java shows the options.
    Path java = Files.createDirectory(folder.resolve("bin")).resolve("java");
    Files.writeString(java, "#!/bin/sh\necho \"$@\"\n");
    assertThat(java.toFile().setExecutable(true)).isTrue();
    Launcher.run(folder, "--version"); // Builds with the real Java.
    Map<String, String> task = Ranks.slurmTask(7, 3, 4, "4", 0);
    task.putAll(Map.of("PALS_RANKID", "3", "JAVA_HOME", folder + "", "MPJ_HOME", folder + ""));

    assertThat(Launcher.start(folder, task, List.of(Ranks.SCRIPT, "describe")).finish().out())
        .contains("ranks=4 ", "transport=mpj ");
  }
}
