package org.gainsmith.run.sizing;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.CountingCommunicator;
import org.gainsmith.parallel.job.StopSignal;

/** Times named phases on all ranks together, and counts what they send through {@link #ranks}. */
final class Stopwatch {
  private final Communicator world;
  private final CountingCommunicator counting;
  private final double warmUpSeconds;
  private final Map<String, Phase> phases = new LinkedHashMap<>();

  Stopwatch(Communicator world, double warmUpSeconds) {
    this.world = world;
    this.counting = new CountingCommunicator(world);
    this.warmUpSeconds = warmUpSeconds;
  }

  Communicator ranks() {
    return counting;
  }

  Map<String, Phase> phases() {
    return phases;
  }

  /** Turns true when the untimed work that starts now has lasted long enough. */
  BooleanSupplier startWarmUp() {
    CompilerWarmUp warmUp = CompilerWarmUp.fromNow(warmUpSeconds);
    return () -> StopSignal.raised() || warmUp.getAsBoolean();
  }

  /** Collective. */
  <T> T time(String name, int units, Supplier<T> work) {
    world.any(true);
    counting.take();
    double cpuBefore = cpuSeconds();
    double threadBefore = CountingCommunicator.threadCpuSeconds();
    long start = System.nanoTime();
    T result = work.get();
    double seconds = secondsSince(start);
    double thread = CountingCommunicator.threadCpuSeconds() - threadBefore;
    // The process's clock ticks every 10 ms, so it can miss a short phase altogether.
    double cpu = Math.max(thread, cpuSeconds() - cpuBefore);
    Phase own = Phase.onOneRank(units, seconds, cpu, thread, counting.take());
    phases.put(name, own.over(world));
    return result;
  }

  static double secondsSince(long startNanos) {
    return (System.nanoTime() - startNanos) * 1e-9;
  }

  /** Of all threads, Java's compiler and collector included. */
  private static double cpuSeconds() {
    return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO).toMillis() / 1e3;
  }
}
