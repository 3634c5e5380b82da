package org.gainsmith.parallel;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.gainsmith.parallel.job.ExitStatus;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Launcher.Result;
import org.gainsmith.testing.Launcher.Running;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How a job of several ranks ends. */
class JobIT {
  @TempDir Path folder;

  @Test
  void badInputOnEveryRankIsToldOnce() {
    assertThat(Ranks.local(folder, "bad-everywhere", 3).finish())
        .isEqualTo(new Result(ExitStatus.BAD_INPUT, "", "gainsmith: run.toml: unknown key\n"));
  }

  @Test
  void aRankThatThrowsIsNamed() {
    Result result = Ranks.local(folder, "bug-on-last", 2).finish();

    assertThat(result.status()).isEqualTo(ExitStatus.FAILED);
    assertThat(result.err()).startsWith("gainsmith: rank 1: internal error").contains("a bug");
  }

  @ParameterizedTest
  @CsvSource({"USR1, 0", "TERM, 1", "TERM, 0"})
  void aSignalToOneRankStopsAll(String signal, int rank) {
    try (Running job = Ranks.local(folder, "until-stopped", 2)) {
      assertThat(Ranks.pid(job, 0)).isEqualTo(job.process().pid());
      Launcher.signal(Ranks.pid(job, rank), signal);

      assertThat(job.finish().status()).isEqualTo(ExitStatus.STOPPED);
      assertThat(job.err()).isEmpty();
    }
  }

  @Test
  void aKilledRankEndsTheJobAndIsNamed() {
    try (Running job = Ranks.local(folder, "chatter", 3)) {
      ProcessHandle other = ProcessHandle.of(Ranks.pid(job, 2)).orElseThrow();
      Launcher.signal(Ranks.pid(job, 1), "KILL");

      assertThat(job.finish().status()).isEqualTo(ExitStatus.FAILED);
      assertThat(job.err()).startsWith("gainsmith: rank 1 ").contains("died").hasLineCount(1);
      assertThat(other.isAlive()).isFalse();
    }
  }

  @Test
  void killingTheCommandEndsItsRanks() throws InterruptedException {
    try (Running job = Ranks.local(folder, "until-stopped", 2)) {
      long child = Ranks.pid(job, 1);
      job.signal("KILL");

      for (int tenths = 0; tenths < 300 && isRunning(child); tenths++) {
        TimeUnit.MILLISECONDS.sleep(100);
      }
      assertThat(isRunning(child)).isFalse();
      assertThat(job.err()).startsWith("gainsmith: rank 0 ");
    }
  }

  /** An orphan that has ended may wait long to be reaped, but no longer has a command. */
  private static boolean isRunning(long pid) {
    return ProcessHandle.of(pid).flatMap(process -> process.info().command()).isPresent();
  }

  @Test
  void twoStepsShareANodeAndAFolder() throws IOException {
    Launcher.assumeMpj();
    List<Running> tasks = new ArrayList<>();
    for (int task = 3; task >= 0; task--) {
      Map<String, String> slurm = Ranks.slurmTask(100 + task % 2, task / 2, 2, "2", 0);
      tasks.add(Launcher.start(folder, slurm, List.of(Ranks.SCRIPT, "describe")));
    }

    for (Running task : tasks) {
      assertThat(task.finish().status()).as(task.err()).isZero();
      assertThat(task.out()).startsWith("ranks=2 ");
    }
    try (var left = Files.list(folder)) {
      assertThat(left).isEmpty();
    }
  }
}
