package org.gainsmith.parallel;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Launcher.Running;

/** Starts {@link RankProgram} through tools/gainsmith, in the ways that users start ranks. */
final class Ranks {
  static final String SCRIPT = Launcher.SCRIPT.toString();

  private Ranks() {}

  static Map<String, String> environment(Map<String, String> more) {
    Map<String, String> environment = new HashMap<>(more);
    environment.put("GAINSMITH_MAIN", RankProgram.class.getName());
    environment.put(
        "GAINSMITH_CLASSPATH",
        RankProgram.class
            .getProtectionDomain()
            .getCodeSource()
            .getLocation()
            .getPath()
            .replace("%20", " "));
    environment.putIfAbsent("GAINSMITH_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    environment.put("OMPI_ALLOW_RUN_AS_ROOT", "1");
    environment.put("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1");
    return environment;
  }

  static Running local(Path folder, String scene, int ranks) {
    Launcher.assumeMpj();
    return Launcher.start(
        folder, environment(Map.of()), List.of(SCRIPT, scene, "--ranks", Integer.toString(ranks)));
  }

  /** Runs under mpirun, which listens on every interface and so gets a network of its own. */
  static Running mpirun(Path folder, String mpirun, String scene, int ranks) {
    Launcher.assumeInstalled(mpirun);
    List<String> command = new ArrayList<>(List.of(mpirun, "-n", Integer.toString(ranks)));
    if (mpirun.endsWith("openmpi")) {
      command.addAll(List.of("--oversubscribe", "--mca", "odls_base_sigkill_timeout", "0"));
    }
    command.addAll(List.of(SCRIPT, scene));
    return Launcher.start(folder, environment(Map.of()), offline(folder, command));
  }

  /** Wraps {@code command} so that it has only a loopback interface; skips where that is barred. */
  static List<String> offline(Path folder, List<String> command) {
    Launcher.assumeInstalled("unshare");
    String script = "PATH=$PATH:/usr/sbin:/sbin; ip link set lo up && exec \"$@\"";
    List<String> wrapped = new ArrayList<>(List.of("unshare", "-rn", "sh", "-c", script, "-"));
    assumeTrue(
        Launcher.start(folder, Map.of(), wrapped).finish().status() == 0,
        "skipped: network namespaces cannot be made here");
    wrapped.addAll(command);
    return wrapped;
  }

  /** What srun sets in one task of a step. */
  static Map<String, String> slurmTask(
      int job, int rank, int ranks, String tasksPerNode, int node) {
    return environment(
        Map.of(
            "SLURM_JOB_ID", Integer.toString(job),
            "SLURM_STEP_ID", "0",
            "SLURM_PROCID", Integer.toString(rank),
            "SLURM_STEP_NUM_TASKS", Integer.toString(ranks),
            "SLURM_STEP_TASKS_PER_NODE", tasksPerNode,
            "SLURM_NODEID", Integer.toString(node)));
  }

  /** Waits until {@code rank} has announced itself, and returns its process's id. */
  static long pid(Running job, int rank) {
    Pattern line = Pattern.compile("rank " + rank + " is (\\d+)\\.");
    job.await(() -> line.matcher(job.out()).find());
    Matcher found = line.matcher(job.out());
    return Long.parseLong(found.results().findFirst().orElseThrow().group(1));
  }
}
