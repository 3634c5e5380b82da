package org.gainsmith.parallel;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gainsmith.parallel.job.ExitStatus;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Launcher.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The long chain's decisions, under stand-ins for SLURM. tools/check-jobscripts uses a real one.
 */
class LongChainIT {
  private static final String SCRIPT =
      "" + Path.of("jobscripts/long-chain.sbatch").toAbsolutePath();

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"9:08, 248", "08:09:00, 29040", "2-00:00:09, 172509"})
  void theRunStopsFiveMinutesBeforeTheLimit(String left, int seconds) throws IOException {
    assertThat(submit(Map.of("LEFT", left), "run.toml").out())
        .endsWith("run run.toml --max-time " + seconds + "\n");
  }

  @ParameterizedTest
  @CsvSource({
    "75, 900, 0, true",
    "75, 900, 100, false",
    "1, 0, 0, true",
    "1, 900, 0, false",
    "2, 0, 0, false",
    "0, 0, 0, false"
  })
  void requeuesOnlyWhereThatHelps(int status, String retryAfter, String restarts, boolean requeued)
      throws IOException {
    Result result =
        submit(
            Map.of(
                "STATUS", Integer.toString(status),
                "GAINSMITH_RETRY_AFTER_SECONDS", retryAfter,
                "SLURM_RESTART_COUNT", restarts),
            "run.toml");

    assertThat(result.out().endsWith("scontrol requeue 7\n")).isEqualTo(requeued);
    assertThat(result.status()).isEqualTo(requeued ? 0 : status);
  }

  @Test
  void refusesWhatWouldNeverEnd() throws IOException {
    for (Result result :
        List.of(submit(Map.of(), "--overwrite"), submit(Map.of("LEFT", "4:59"), "run.toml"))) {
      assertThat(result.status()).isEqualTo(ExitStatus.BAD_INPUT);
      assertThat(result.out()).isEmpty();
      assertThat(result.err()).hasLineCount(1);
    }
  }

  private Result submit(Map<String, String> variables, String argument) throws IOException {
    standIn("squeue", "echo ${LEFT:-UNLIMITED}");
    standIn("srun", "echo srun \"$@\"; exit ${STATUS:-0}");
    standIn("scontrol", "echo scontrol \"$@\"");
    Map<String, String> environment = new HashMap<>(variables);
    environment.put("SLURM_JOB_ID", "7");
    environment.put("PATH", folder + ":" + System.getenv("PATH"));
    return Launcher.start(folder, environment, List.of(SCRIPT, argument)).finish();
  }

  private void standIn(String program, String body) throws IOException {
    Path file = Files.writeString(folder.resolve(program), "#!/bin/sh\n" + body + "\n");
    assertThat(file.toFile().setExecutable(true)).isTrue();
  }
}
