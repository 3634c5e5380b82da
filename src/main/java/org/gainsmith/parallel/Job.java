package org.gainsmith.parallel;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.gainsmith.io.RunFailedException;
import org.gainsmith.parallel.job.Daemon;
import org.gainsmith.parallel.job.ExitStatus;
import org.gainsmith.parallel.job.Failure;
import org.gainsmith.parallel.job.Launch;
import org.gainsmith.parallel.job.MpjTransport;
import org.gainsmith.parallel.job.StopSignal;
import org.gainsmith.parallel.job.Supervisor;
import org.gainsmith.parallel.job.SupervisorClient;

/** Runs a command's body on every rank of a job, and turns its outcome into an exit status. */
public final class Job {
  /** Long enough for another rank's report of a failure to arrive. */
  private static final int GRACE_MILLIS = 2000;

  private static volatile int ranksSharingCores = 1;

  /** What each rank does. */
  @FunctionalInterface
  public interface Body {
    /** Returns the exit status, which must be the same on every rank. */
    int run(Communicator world);
  }

  private Job() {}

  /**
   * Runs {@code body} on the ranks that srun or mpirun started through {@code tools/gainsmith}, or
   * else on this process alone. A process can join a job only once.
   *
   * @return the status to exit with
   */
  public static int run(Body body) {
    return run(1, List.of(), body);
  }

  /**
   * Runs {@code body} on the ranks of srun or mpirun, or else on {@code localRanks} processes of
   * which this is the first. If it throws on any of several ranks, the cause is printed once and
   * every process halts.
   *
   * @param relaunch the main class and its arguments, with which the other processes are started
   * @return the status to exit with
   */
  public static int run(int localRanks, List<String> relaunch, Body body) {
    StopSignal.install();
    Launch launch = Launch.detect(localRanks);
    AtomicReference<SupervisorClient> client = new AtomicReference<>();
    try {
      launch.check(localRanks);
      ranksSharingCores = launch.ranksSharingCores();
      return launch.size() == 1
          ? body.run(new SingleRank())
          : runTogether(launch, relaunch, body, client);
    } catch (IOException e) {
      return fail(new RunFailedException(String.valueOf(e.getMessage()), e), launch, client);
    } catch (RuntimeException | Error thrown) {
      return fail(thrown, launch, client);
    }
  }

  /** Whether any rank got SIGTERM, SIGUSR1 or Ctrl-C, which no longer end a job's processes. */
  public static boolean stopRequested() {
    return StopSignal.raised();
  }

  /** What carries the messages between these ranks. */
  public static String transportName(Communicator world) {
    if (world instanceof Collectives ours) {
      return ours.transportName();
    }
    return world.size() == 1 ? "none (one rank)" : world.getClass().getName();
  }

  /** This rank's share of the cores: those of its allocation, or else of the machine. */
  public static int defaultThreads() {
    int visible = Runtime.getRuntime().availableProcessors() / ranksSharingCores;
    return Math.max(1, Math.min(visible, Integer.getInteger("gainsmith.cores", visible)));
  }

  /** Whether this node has fewer cores than ranks, as far as the launcher could tell. */
  public static boolean isCrowded() {
    return Integer.getInteger("gainsmith.cores", 1) == 0;
  }

  /** The copy of MPJ Express that several ranks would use; it is bad input if there is none. */
  public static Path mpjJar() {
    return MpjTransport.jar();
  }

  private static int runTogether(
      Launch launch, List<String> relaunch, Body body, AtomicReference<SupervisorClient> client)
      throws IOException {
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, thrown) -> Daemon.halt(fail(thrown, launch, client)));
    Launch.Joined joined = launch.join(relaunch, client::set);
    int status = body.run(new Collectives(joined.transport()));
    System.out.flush();
    joined.transport().close();
    joined.client().finish();
    joined.supervisor().ifPresent(Supervisor::reap);
    return status;
  }

  private static int fail(
      Throwable thrown, Launch launch, AtomicReference<SupervisorClient> client) {
    Failure failure = Failure.of(thrown, launch.size() != 1 ? "rank " + launch.rank() + ": " : "");
    if (thrown instanceof Transport.Broken) {
      // Another rank has probably died, and the supervisor is about to name it.
      Daemon.sleep(GRACE_MILLIS);
    }
    SupervisorClient connected = client.get();
    if (connected != null) {
      connected.fail(failure);
    } else if (failure.status() == ExitStatus.BAD_INPUT && launch.rank() != 0) {
      // Before they have joined, all ranks find the same fault. Rank 0 must live to print it.
      Daemon.sleep(GRACE_MILLIS);
    } else {
      System.err.println(failure.line());
    }
    return failure.status();
  }
}
