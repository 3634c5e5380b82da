package org.gainsmith.parallel;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.gainsmith.parallel.job.ExitStatus;
import org.gainsmith.testing.Launcher.Result;
import org.gainsmith.testing.Launcher.Running;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The one contract, on each real transport. */
class TransportIT {
  private static final int RANKS = 3;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"mpj", "mpirun.openmpi", "mpirun.mpich"})
  void keepsTheContractWithTheSameBitsAndWaitsIdly(String launcher) {
    Result result = start(launcher, "contract").finish();

    List<Integer> inMemory = QueueTransport.run(RANKS, Contract::check);
    assertThat(result.status()).as(result.err()).isZero();
    assertThat(result.out()).isEqualTo("ranks=3 digest=" + inMemory.get(0) + " idle=true\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"mpj", "mpirun.openmpi", "mpirun.mpich"})
  void badInputOnOneRankGivesOneMessage(String launcher) {
    Result result = start(launcher, "bad-on-last").finish();

    assertThat(result.status()).isEqualTo(ExitStatus.BAD_INPUT);
    assertThat(result.err()).containsOnlyOnce("gainsmith: ").contains("scan.h5: damaged");
    assertThat(result.err()).doesNotContain("\tat ");
  }

  @ParameterizedTest
  @ValueSource(strings = {"mpirun.openmpi", "mpirun.mpich"})
  void mpirunPassesOnTheRequestToStop(String launcher) {
    try (Running job = Ranks.mpirun(folder, launcher, "until-stopped", 2)) {
      Ranks.pid(job, 1);
      job.signal("USR1");

      int status = job.finish().status();
      assertThat(job.out()).as(job.err()).contains("rank 0 stops.", "rank 1 stops.");
      // Once it has passed on a signal, MPICH's launcher takes any rank that it has not yet reaped
      // to have exited with 0, whatever the program.
      assertThat(status)
          .isIn(ExitStatus.STOPPED, launcher.endsWith("mpich") ? 0 : ExitStatus.STOPPED);
    }
  }

  private Running start(String launcher, String scene) {
    return launcher.equals("mpj")
        ? Ranks.local(folder, scene, RANKS)
        : Ranks.mpirun(folder, launcher, scene, RANKS);
  }
}
