package org.gainsmith.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Finds the reference data, which are kept beside the checkout and not in it. */
public final class SharedData {
  private SharedData() {}

  /** The path under {@code ../shared/data}; skips the calling test, saying so, if it is absent. */
  public static Path path(String name) {
    Path path = Path.of("..", "shared", "data", name).toAbsolutePath().normalize();
    assumeTrue(Files.exists(path), "skipped: the reference data " + path + " are absent");
    return path;
  }
}
