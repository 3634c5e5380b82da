package org.gainsmith.parallel;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Launcher.Result;
import org.gainsmith.testing.Networks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Ranks on several hosts, which are network namespaces joined by a bridge. */
class HostsIT {
  @TempDir Path folder;

  /** The link goes down, so the lost host closes nothing: only silence tells of it. */
  @Test
  void aLostHostEndsTheJobAndNothingListensMeanwhile() {
    Launcher.assumeMpj();
    List<String> command =
        Networks.onThreeHosts(folder, "unplug", List.of(Ranks.SCRIPT, "chatter"));
    Result result = Launcher.start(folder, Ranks.environment(Map.of()), command).finish();

    assertThat(result.out())
        .as(result.err())
        .contains("listening 0\n")
        .containsPattern("ended [12]?[0-9] s after the loss")
        .endsWith("statuses 1 1 1\n");
    assertThat(result.err()).startsWith("gainsmith: rank 1 (at 10.0.0.2) died or lost its network");
    assertThat(result.err()).doesNotContain("\tat ");
  }

  @Test
  void localRanksListenOnLoopbackOnly() {
    Launcher.assumeMpj();
    Launcher.assumeInstalled("strace");
    List<String> command =
        List.of(
            "strace",
            "-fqq",
            "--seccomp-bpf",
            "-e",
            "trace=bind",
            "-e",
            "signal=none",
            Ranks.SCRIPT,
            "describe",
            "--ranks",
            "2");
    Result result =
        Launcher.start(folder, Ranks.environment(Map.of()), Networks.offline(folder, command))
            .finish();

    // The supervisor's port, and on each rank two for niodev and one to tell it of its peers.
    List<String> binds = result.err().lines().filter(line -> line.contains("AF_INET")).toList();
    assertThat(result.status()).as(result.err()).isZero();
    assertThat(binds).hasSizeGreaterThanOrEqualTo(7).allMatch(line -> line.contains("127.0.0.1"));
  }
}
