package org.gainsmith.parallel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gainsmith.parallel.job.ExitStatus;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Launcher.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What tools/gainsmith makes of its surroundings. */
class LauncherIT {
  @TempDir Path folder;

  @Test
  void worksThroughLinksWithoutBuildingAgainOrNeedingMpj() throws IOException {
    Path bin = Files.createDirectory(folder.resolve("my bin"));
    Files.createSymbolicLink(bin.resolve("first"), Launcher.SCRIPT);
    Path link = Files.createSymbolicLink(bin.resolve("second"), Path.of("first"));
    run(Map.of(), "describe");

    // A Maven that always fails shows that no build is tried.
    Files.createSymbolicLink(bin.resolve("mvn"), Path.of("/bin/false"));
    Map<String, String> environment =
        Ranks.environment(
            Map.of("MPJ_HOME", "/nowhere", "PATH", bin + ":" + System.getenv("PATH")));
    Result result = Launcher.start(bin, environment, List.of(link.toString(), "describe")).finish();

    assertThat(result.out()).startsWith("ranks=1 ");
    assertThat(result.err()).isEmpty();
    for (String name : List.of("second", "first", "mvn")) {
      Files.delete(bin.resolve(name));
    }
  }

  @Test
  void aBatchScriptIsOneRankWithTheWholeAllocation() {
    Map<String, String> batch =
        Map.of(
            "SLURM_JOB_ID", "7",
            "SLURM_PROCID", "0",
            "SLURM_NTASKS", "8",
            "SLURM_CPUS_ON_NODE", "1",
            "SLURM_MEM_PER_NODE", "1000");

    assertThat(run(batch, "describe").out()).startsWith("ranks=1 threads=1 ").contains("-Xmx750m");
  }

  @Test
  void tasksShareTheirOwnNodesMemoryAndCores() throws IOException {
    // A stand-in for Java shows the options without starting eleven ranks.
    Path java = Files.createDirectory(folder.resolve("bin")).resolve("java");
    Files.writeString(java, "#!/bin/sh\necho \"$@\"\n");
    assertThat(java.toFile().setExecutable(true)).isTrue();
    run(Map.of(), "describe");
    Map<String, String> task = new HashMap<>(Ranks.slurmTask(7, 9, 11, "4(x2),3", 2));
    task.putAll(Map.of("SLURM_MEM_PER_CPU", "1000", "SLURM_CPUS_ON_NODE", "12"));
    task.putAll(Map.of("JAVA_HOME", folder.toString(), "MPJ_HOME", folder.toString()));

    assertThat(run(task, "describe").out())
        .contains("-Xmx3000m ", "cores=4 ", "rank=9 ", "ranks=11 ", "transport=mpj ");
  }

  @Test
  void explainsWhatItCannotUse() {
    assertRefused(run(Map.of(), "describe", "--ranks", "0"), "--ranks must be from 1 to 512");
    assertRefused(run(Map.of("MPJ_HOME", "/nowhere"), "describe", "--ranks", "2"), "MPJ_HOME is");
    assertRefused(run(Map.of("GAINSMITH_TRANSPORT", "ssh"), "describe"), "GAINSMITH_TRANSPORT");
    Map<String, String> task = new HashMap<>(Ranks.slurmTask(7, 0, 2, "2", 0));
    task.putAll(Map.of("GAINSMITH_TRANSPORT", "mpi", "GAINSMITH_MPI_LIBRARY", "/nowhere.so"));
    assertRefused(run(task, "describe", "--ranks", "3"), "conflicts with the job's 2 tasks");
    assertRefused(run(task, "describe"), "cannot load the MPI library /nowhere.so");
  }

  @Test
  void benchRefusesOptionsThatItCannotUse() {
    assertRefused(Launcher.run(folder, "bench", "--pids", "3"), "--pids is 3");
    assertRefused(Launcher.run(folder, "bench", "--json", "absent/x"), "cannot be written");
  }

  @Test
  void refusesACopyOfMpjWithAnotherChecksum() throws IOException {
    assumeFalse(
        Files.exists(Path.of("/usr/share/mpj")), "skipped: the system's MPJ Express would be used");
    Files.writeString(folder.resolve("other.deb"), "not the package");
    Result result =
        run(
            Map.of(
                "XDG_CACHE_HOME",
                folder.toString(),
                "GAINSMITH_MPJ_DEB",
                "other.deb",
                "MPJ_HOME",
                ""),
            "setup");

    assertThat(result.status()).isEqualTo(ExitStatus.FAILED);
    assertThat(result.err()).contains("does not have the checksum");
    assertThat(folder.resolve("gainsmith/mpj-0.44")).doesNotExist();
  }

  private static void assertRefused(Result result, String cause) {
    assertThat(result.status()).isEqualTo(ExitStatus.BAD_INPUT);
    assertThat(result.err()).hasLineCount(1).contains(cause);
  }

  private Result run(Map<String, String> environment, String... arguments) {
    List<String> command = new ArrayList<>(List.of(Ranks.SCRIPT));
    command.addAll(List.of(arguments));
    return Launcher.start(folder, Ranks.environment(environment), command).finish();
  }
}
