package org.gainsmith.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Puts commands into network namespaces of their own; skips the test where that is barred. */
public final class Networks {
  private static final String HOSTS = Path.of("src/test/shell/hosts").toAbsolutePath().toString();

  private Networks() {}

  /** Wraps {@code command} so that it has only a loopback interface. */
  public static List<String> offline(Path folder, List<String> command) {
    Launcher.assumeInstalled("unshare");
    String script = "PATH=$PATH:/usr/sbin:/sbin; ip link set lo up && exec \"$@\"";
    List<String> wrapped = new ArrayList<>(List.of("unshare", "-rn", "sh", "-c", script, "-"));
    assumeTrue(
        Launcher.start(folder, Map.of(), wrapped).finish().status() == 0,
        "skipped: network namespaces cannot be made here");
    wrapped.addAll(command);
    return wrapped;
  }

  /** Makes {@code command} the tasks of an srun step on three hosts; see src/test/shell/hosts. */
  public static List<String> onThreeHosts(Path folder, String event, List<String> command) {
    List<String> wrapped = offline(folder, List.of(HOSTS, event));
    wrapped.addAll(command);
    return wrapped;
  }

  /**
   * The words before a program that mpirun starts. It listens on every interface, so is offline.
   */
  public static List<String> mpirun(Path folder, String mpirun, int ranks) {
    Launcher.assumeInstalled(mpirun);
    List<String> words = offline(folder, List.of(mpirun, "-n", Integer.toString(ranks)));
    if (mpirun.endsWith("openmpi")) {
      words.addAll(List.of("--allow-run-as-root", "--oversubscribe"));
      words.addAll(List.of("--mca", "odls_base_sigkill_timeout", "0"));
    }
    return words;
  }
}
