package org.gainsmith.run.sizing;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleSupplier;

/**
 * Says when untimed work has lasted long enough for Java to compile it. A compiler that is still
 * busy would take an idle core beside one rank, but the ranks' own cores beside several, and so
 * spoil their efficiency in a short benchmark as it does not in a run.
 */
final class CompilerWarmUp implements BooleanSupplier {
  /** Code that runs once for each PID is compiled late, and with pauses of over a second. */
  private static final double WINDOW_SECONDS = 3;

  private static final double MOST_COMPILING_SHARE = 0.05;

  /** It ends after this many times the least seconds, whatever the compiler does. */
  private static final int MOST_OVER_LEAST = 5;

  private final double leastSeconds;
  private final DoubleSupplier seconds;
  private final DoubleSupplier compilingSeconds;
  private double windowStart;
  private double compiledBefore;
  private boolean over;

  /** Takes clocks of the time since the start, and of the compiler's work. */
  CompilerWarmUp(double leastSeconds, DoubleSupplier seconds, DoubleSupplier compilingSeconds) {
    this.leastSeconds = leastSeconds;
    this.seconds = seconds;
    this.compilingSeconds = compilingSeconds;
    compiledBefore = compilingSeconds.getAsDouble();
  }

  static CompilerWarmUp fromNow(double leastSeconds) {
    long start = System.nanoTime();
    return new CompilerWarmUp(
        leastSeconds, () -> Stopwatch.secondsSince(start), CompilerWarmUp::compilingSeconds);
  }

  private static double compilingSeconds() {
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    boolean known = compiler != null && compiler.isCompilationTimeMonitoringSupported();
    return known ? compiler.getTotalCompilationTime() / 1e3 : 0;
  }

  @Override
  public boolean getAsBoolean() {
    double now = seconds.getAsDouble();
    over |= now >= MOST_OVER_LEAST * leastSeconds;
    if (now - windowStart >= WINDOW_SECONDS) {
      double compiled = compilingSeconds.getAsDouble();
      boolean quiet = compiled - compiledBefore < MOST_COMPILING_SHARE * (now - windowStart);
      over |= quiet && now >= leastSeconds;
      windowStart = now;
      compiledBefore = compiled;
    }
    return over;
  }
}
