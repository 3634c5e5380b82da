package org.gainsmith.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Starts {@code tools/gainsmith}, or any other program, as a user would. */
public final class Launcher {
  public static final Path SCRIPT = Path.of("tools", "gainsmith").toAbsolutePath();

  /** Only a hang takes this long. */
  private static final long PATIENCE_SECONDS = 300;

  /** How a program ended, and what it printed. */
  public record Result(int status, String out, String err) {}

  /** A program that has been started. Closing it kills it if it still runs. */
  public record Running(Process process, Path outFile, Path errFile) implements AutoCloseable {
    public String out() {
      return read(outFile);
    }

    public String err() {
      return read(errFile);
    }

    /** Waits for the end. */
    public Result finish() {
      await(() -> !process.isAlive());
      return new Result(process.exitValue(), out(), err());
    }

    /** Waits until {@code condition} holds; fails if the program ends first or hangs. */
    public void await(BooleanSupplier condition) {
      long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
      try {
        while (!condition.getAsBoolean()) {
          boolean ended = process.waitFor(10, TimeUnit.MILLISECONDS);
          if ((ended && !condition.getAsBoolean()) || System.nanoTime() > deadline) {
            close();
            throw new AssertionError((ended ? "ended early:\n" : "hung:\n") + out() + err());
          }
        }
      } catch (InterruptedException e) {
        throw new IllegalStateException(e);
      }
    }

    /** Sends a signal such as "USR1", "TERM" or "KILL". */
    public void signal(String name) {
      Launcher.signal(process.pid(), name);
    }

    @Override
    public void close() {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
  }

  private Launcher() {}

  /** Runs {@code tools/gainsmith} in {@code folder} to its end. */
  public static Result run(Path folder, String... arguments) {
    return start(folder, arguments).finish();
  }

  /** Starts {@code tools/gainsmith} in {@code folder}. */
  public static Running start(Path folder, String... arguments) {
    List<String> command = new ArrayList<>(List.of(SCRIPT.toString()));
    command.addAll(List.of(arguments));
    // Runs as short as the tests' never repay the optimising compiler.
    return start(folder, Map.of("GAINSMITH_JAVA_OPTS", "-XX:TieredStopAtLevel=1"), command);
  }

  /** Starts any command, with these variables added to the environment. */
  public static Running start(Path folder, Map<String, String> environment, List<String> command) {
    try {
      Path out = Files.createTempFile("gainsmith", ".out");
      Path err = Files.createTempFile("gainsmith", ".err");
      out.toFile().deleteOnExit();
      err.toFile().deleteOnExit();
      ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
      builder.environment().putAll(environment);
      builder.redirectOutput(out.toFile()).redirectError(err.toFile());
      return new Running(builder.start(), out, err);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The command that starts a class in a JVM of its own, on this one's class path. */
  public static List<String> java(Class<?> main) {
    return List.of(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-XX:TieredStopAtLevel=1",
        "--enable-native-access=ALL-UNNAMED",
        "-cp",
        System.getProperty("java.class.path"),
        main.getName());
  }

  public static void signal(long pid, String name) {
    start(Path.of("."), Map.of(), List.of("sh", "-c", "kill -s " + name + " " + pid)).finish();
  }

  /** Returns the folder of MPJ Express; skips the calling test, saying so, if there is none. */
  public static Path assumeMpj() {
    Map<String, String> env = System.getenv();
    String cache = env.getOrDefault("XDG_CACHE_HOME", env.get("HOME") + "/.cache");
    Optional<Path> home =
        Stream.of(env.getOrDefault("MPJ_HOME", cache + "/gainsmith/mpj-0.44"), "/usr/share/mpj")
            .map(Path::of)
            .filter(folder -> Files.exists(folder.resolve("lib/mpj.jar")))
            .findFirst();
    assumeTrue(home.isPresent(), "skipped: MPJ Express is absent; tools/test obtains it");
    return home.orElseThrow();
  }

  /** Skips the calling test, saying so, unless {@code program} is on the PATH. */
  public static void assumeInstalled(String program) {
    assumeTrue(
        Stream.of(System.getenv("PATH").split(":"))
            .anyMatch(folder -> Files.isExecutable(Path.of(folder, program))),
        "skipped: " + program + " is not installed");
  }

  private static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
