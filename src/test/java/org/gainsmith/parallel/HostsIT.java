package org.gainsmith.parallel;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Launcher.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Ranks on several hosts, which are network namespaces joined by a bridge. */
class HostsIT {
  private static final String HOSTS = Path.of("src/test/shell/hosts").toAbsolutePath().toString();

  @TempDir Path folder;

  @Test
  void ranksFindEachOtherAcrossHosts() {
    Result result = onHosts("contract");

    assertThat(result.out())
        .as(result.err())
        .contains("ranks=3 digest=" + QueueTransport.run(3, Contract::check).get(0))
        .endsWith("statuses 0 0 0\n");
  }

  /** The link goes down, so the lost host closes nothing: only silence tells of it. */
  @Test
  void aLostHostEndsTheJobAndNothingListensMeanwhile() {
    Result result = onHosts("chatter", "unplug");

    assertThat(result.out())
        .as(result.err())
        .contains("listening 0\n")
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
        Launcher.start(folder, Ranks.environment(Map.of()), Ranks.offline(folder, command))
            .finish();

    // The supervisor's port, and on each rank two for niodev and one to tell it of its peers.
    List<String> binds = result.err().lines().filter(line -> line.contains("AF_INET")).toList();
    assertThat(result.status()).as(result.err()).isZero();
    assertThat(binds).hasSizeGreaterThanOrEqualTo(7).allMatch(line -> line.contains("127.0.0.1"));
  }

  private Result onHosts(String scene, String... event) {
    Launcher.assumeMpj();
    List<String> command = List.of(HOSTS, String.join("", event), Ranks.SCRIPT, scene);
    return Launcher.start(folder, Ranks.environment(Map.of()), Ranks.offline(folder, command))
        .finish();
  }
}
