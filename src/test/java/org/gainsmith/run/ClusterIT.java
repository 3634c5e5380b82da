package org.gainsmith.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.gainsmith.testing.Commands;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Launcher.Result;
import org.gainsmith.testing.Networks;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real runs on Commander files, started as on a cluster. */
class ClusterIT {
  private static final String SCRIPT = Launcher.SCRIPT.toString();
  private static final Map<String, String> BRIEF =
      Map.of("GAINSMITH_JAVA_OPTS", "-XX:TieredStopAtLevel=1");

  @TempDir static Path folder;

  /** 144 PIDs make six files, and so two for each of three ranks. */
  @BeforeAll
  static void runOnOneRank() {
    Path mission =
        Fixtures.write(
            folder.resolve("mission.toml"),
            """
            scan = {pids = 144, pid_seconds = 60, length_scatter = 0}
            sky = {nside = 8}
            [[band]]
            preset = "lfi30"
            detectors = ["27M", "27S"]
            sample_rate_hz = 4
            nside = 8
            noise_scale = 0.02
            """);
    assertThat(Commands.execute("simulate", mission, "--output", folder).status()).isZero();
    String band = "band = [{name = '030', filelist = 'band_030/filelist.txt'}]\n";
    String chain = "chain = {samples = 20, burn_in = 5, chains = 1}\n";
    Path run = Fixtures.write(folder.resolve("run.toml"), band + chain + Fixtures.FIXED_PRIOR);
    Calibration.of(run).output(folder.resolve("alone")).run();
  }

  @Test
  void ranksOnThreeHostsEachOpenOnlyTheirOwnFiles() throws IOException {
    Launcher.assumeMpj();
    Launcher.assumeInstalled("strace");
    String traced =
        "exec strace -fqq --seccomp-bpf -e trace=openat -e signal=none -o opened$SLURM_PROCID"
            + " \"$0\" run run.toml --output hosts";
    List<String> command = Networks.onThreeHosts(folder, "", List.of("sh", "-c", traced, SCRIPT));
    Result result = Launcher.start(folder, BRIEF, command).finish();

    assertThat(result.out()).as(result.err()).endsWith("statuses 0 0 0\n");
    Fixtures.assertSamePosterior(folder.resolve("hosts"), folder.resolve("alone"));
    // Every rank also takes the band's description from the first file.
    assertThat(filesOpened(0)).containsExactly(1, 2);
    assertThat(filesOpened(1)).containsExactly(1, 3, 4);
    assertThat(filesOpened(2)).containsExactly(1, 5, 6);
  }

  private static List<Integer> filesOpened(int rank) throws IOException {
    return Pattern.compile("(?<=tod_)\\d+(?=\\.h5)")
        .matcher(Files.readString(folder.resolve("opened" + rank)))
        .results()
        .map(MatchResult::group)
        .map(Integer::valueOf)
        .distinct()
        .sorted()
        .toList();
  }

  @Test
  void aRunStoppedUnderOpenMpiEndsUnderMpich() throws IOException {
    Result stopped = mpirun("mpirun.openmpi", "--samples=1000000", "--max-time=0.1s");
    assertThat(stopped.status()).as(stopped.err()).isEqualTo(75);

    Result ended = mpirun("mpirun.mpich");
    assertThat(ended.status()).as(ended.err()).isZero();
    assertThat(Fixtures.summary(folder.resolve("mpi")).get("ranks").asInt()).isEqualTo(2);
    Fixtures.assertSamePosterior(folder.resolve("mpi"), folder.resolve("alone"));
  }

  private static Result mpirun(String mpirun, String... options) {
    List<String> command = Networks.mpirun(folder, mpirun, 2);
    command.addAll(List.of(SCRIPT, "run", "run.toml", "--output", "mpi"));
    command.addAll(List.of(options));
    return Launcher.start(folder, BRIEF, command).finish();
  }
}
