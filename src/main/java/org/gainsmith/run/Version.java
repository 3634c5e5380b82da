package org.gainsmith.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.gainsmith.chain.store.Origin;
import org.gainsmith.numerics.Blas;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.Job;

/** Which release and build this is. */
public final class Version {
  /** A test holds it to the one in {@code pom.xml}. */
  public static final String NUMBER = "0.1.0";

  /** What {@code --version} prints. */
  public static final String TEXT = "gainsmith " + NUMBER;

  private static final String UNKNOWN = "unknown";

  private Version() {}

  /** This program as it runs now, on these ranks. */
  public static Origin origin(Communicator world) {
    return new Origin(
        TEXT,
        commit(),
        Instant.now().truncatedTo(ChronoUnit.SECONDS).toString(),
        System.getProperty("java.vendor") + " " + Runtime.version(),
        Blas.name(),
        Job.transportName(world));
  }

  /** Maven notes it when it builds a git checkout, with "-dirty" if tracked files were changed. */
  private static String commit() {
    try (InputStream in = Version.class.getResourceAsStream("commit.txt")) {
      String commit = in == null ? "" : new String(in.readAllBytes(), UTF_8).strip();
      return commit.isEmpty() ? UNKNOWN : commit;
    } catch (IOException unreadable) {
      return UNKNOWN;
    }
  }
}
