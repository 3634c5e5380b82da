package org.gainsmith.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Finds the reference data, which are kept beside the checkout and not in it. */
public final class SharedData {
  private SharedData() {}

  /**
   * The path under {@code ../shared/data}. Without {@code ../shared} the calling test skips, saying
   * so; if that folder lacks the path, the test fails.
   */
  public static Path path(String name) {
    Path path = Path.of("..", "shared", "data", name).toAbsolutePath().normalize();
    assumeTrue(
        Files.exists(Path.of("..", "shared")),
        "skipped: the reference data " + path + " are absent");
    assertThat(path).as("the reference data").exists();
    return path;
  }
}
