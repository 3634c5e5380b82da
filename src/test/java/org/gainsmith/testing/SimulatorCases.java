package org.gainsmith.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/**
 * Data sets in the layouts of litebird_sim and TOAST, which {@code src/test/python/simulators}
 * writes once for all tests. Each has {@code tod/}, {@code truth.csv} and {@code expected.h5}.
 */
public final class SimulatorCases {
  private static Path folder;

  private SimulatorCases() {}

  /** Skips the calling test, saying so, if Python or libFLAC cannot make this set. */
  public static synchronized Path path(String name) {
    if (folder == null) {
      Path fresh = newFolder();
      python(fresh, "import cases\ncases.write_all()");
      folder = fresh;
    }
    Path path = folder.resolve(name);
    assumeTrue(Files.exists(path) || !name.contains("flac"), "skipped: libFLAC 1.4 is absent");
    return path;
  }

  /** Copies a set's {@code tod/} to {@code into}, and returns that. */
  public static Path copy(String name, Path into) {
    Path source = path(name).resolve("tod");
    try (Stream<Path> paths = Files.walk(source)) {
      for (Path path : paths.filter(Files::isRegularFile).toList()) {
        Path copy = into.resolve(source.relativize(path));
        Files.createDirectories(copy.getParent());
        Files.copy(path, copy);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return into;
  }

  private static void python(Path workingFolder, String script) {
    Path modules = Path.of("src/test/python/simulators").toAbsolutePath();
    Python.run(
        workingFolder,
        "sys.dont_write_bytecode = True\nsys.path.insert(0, r'%s')\n%s".formatted(modules, script),
        "h5py",
        "healpy",
        "astropy",
        "scipy");
  }

  private static Path newFolder() {
    try {
      Files.createDirectories(Path.of("target"));
      return Files.createTempDirectory(Path.of("target"), "simulators").toAbsolutePath();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
