package org.gainsmith.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Runs Python as an independent check on our files. */
public final class Python {
  /** Debian's packages serve only its own interpreter, which may not be first on the PATH. */
  private static final String INTERPRETER = "/usr/bin/python3";

  private static final int MODULE_ABSENT = 77;

  private Python() {}

  /**
   * Runs a script in {@code folder} and returns what it printed; fails if the script does. Skips
   * the calling test, saying so, if Python or one of {@code modules} is absent.
   */
  public static String run(Path folder, String script, String... modules) {
    assumeTrue(Files.isExecutable(Path.of(INTERPRETER)), "skipped: " + INTERPRETER + " is absent");
    String guard =
        "import importlib.util, sys\n"
            + "if not all(map(importlib.util.find_spec, sys.argv[1:])): sys.exit(%s)\n"
                .formatted(MODULE_ABSENT);
    List<String> command = new ArrayList<>(List.of(INTERPRETER, "-c", guard + script));
    command.addAll(List.of(modules));
    Launcher.Result result = Launcher.start(folder, Map.of("PYTHONUTF8", "1"), command).finish();
    assumeTrue(
        result.status() != MODULE_ABSENT, "skipped: Python lacks one of " + List.of(modules));
    assertThat(result.status()).as(result.err()).isZero();
    return result.out();
  }
}
