package org.gainsmith.parallel;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.job.Daemon;
import org.gainsmith.parallel.job.ExitStatus;
import org.gainsmith.parallel.job.StopSignal;

/** The program whose ranks the tests start: {@code SCENE [--ranks N]}. */
public final class RankProgram {
  private RankProgram() {}

  public static void main(String[] arguments) {
    List<String> relaunch = new ArrayList<>(List.of(RankProgram.class.getName()));
    relaunch.addAll(List.of(arguments));
    int ranks = arguments.length > 2 ? Integer.parseInt(arguments[2]) : 1;
    System.exit(Job.run(ranks, relaunch, world -> play(arguments[0], world)));
  }

  private static int play(String scene, Communicator world) {
    boolean last = world.rank() == world.size() - 1;
    switch (scene) {
      case "contract" -> {
        int digest = Contract.check(world);
        double busy = busyFractionWhileWaiting(world);
        if (last) {
          System.out.println(
              "ranks=" + world.size() + " digest=" + digest + " idle=" + (busy < 0.5));
        }
      }
      case "describe" ->
          System.out.println(
              ("ranks=" + world.size() + " threads=" + Job.defaultThreads() + " ")
                  + ManagementFactory.getRuntimeMXBean().getInputArguments());
      case "bad-everywhere" -> throw new BadInputException("run.toml: unknown key");
      case "bad-on-last" -> {
        if (last) {
          throw new BadInputException("scan.h5: damaged");
        }
      }
      case "bug-on-last" -> {
        if (last) {
          throw new ArithmeticException("a bug");
        }
      }
      case "until-stopped" -> {
        world.any(false);
        System.out.println("rank " + world.rank() + " is " + ProcessHandle.current().pid() + ".");
        // No message passes until the flag is up here, so it must have come by the supervisor.
        while (!StopSignal.raised()) {
          Daemon.sleep(10);
        }
        world.any(true);
        System.out.println("rank " + world.rank() + " stops.");
        return ExitStatus.STOPPED;
      }
      case "chatter" -> {
        System.out.println("rank " + world.rank() + " is " + ProcessHandle.current().pid() + ".");
        while (!world.any(StopSignal.raised())) {
          world.allGather(new double[100_000]);
          Daemon.sleep(5);
        }
        return ExitStatus.STOPPED;
      }
      default -> throw new IllegalArgumentException(scene);
    }
    world.any(false);
    return ExitStatus.DONE;
  }

  /** The share of a core that this rank uses while rank 0 keeps it waiting. */
  private static double busyFractionWhileWaiting(Communicator world) {
    world.any(false);
    long before = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    if (world.rank() == 0) {
      Daemon.sleep(200);
    }
    world.any(false);
    return (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - before) / 200e6;
  }
}
