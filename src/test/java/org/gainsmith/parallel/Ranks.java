package org.gainsmith.parallel;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gainsmith.testing.Launcher;
import org.gainsmith.testing.Launcher.Running;
import org.gainsmith.testing.Networks;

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
    return environment;
  }

  static Running local(Path folder, String scene, int ranks) {
    Launcher.assumeMpj();
    return Launcher.start(
        folder, environment(Map.of()), List.of(SCRIPT, scene, "--ranks", Integer.toString(ranks)));
  }

  static Running mpirun(Path folder, String mpirun, String scene, int ranks) {
    List<String> command = Networks.mpirun(folder, mpirun, ranks);
    command.addAll(List.of(SCRIPT, scene));
    return Launcher.start(folder, environment(Map.of()), command);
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
