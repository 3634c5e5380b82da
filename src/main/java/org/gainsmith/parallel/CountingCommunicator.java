package org.gainsmith.parallel;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Supplier;

/** Counts what one rank sends, through this communicator and through those split from it. */
public final class CountingCommunicator implements Communicator {
  /** The collective operations. */
  public enum Operation {
    SUM,
    EXCHANGE,
    BROADCAST,
    GATHER,
    SPLIT
  }

  /**
   * One rank's traffic. Operations within a set of one rank do not count.
   *
   * @param messages those handed to the transport, as are the bytes
   * @param seconds spent in the calls, waiting for slower ranks included
   * @param cpuSeconds that the calling thread used in them
   */
  public record Count(long calls, long messages, long bytes, double seconds, double cpuSeconds) {
    public static final Count ZERO = new Count(0, 0, 0, 0, 0);

    public Count plus(Count other) {
      return new Count(
          calls + other.calls,
          messages + other.messages,
          bytes + other.bytes,
          seconds + other.seconds,
          cpuSeconds + other.cpuSeconds);
    }
  }

  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private final Communicator inner;
  private final Map<Operation, Count> counts;

  public CountingCommunicator(Communicator inner) {
    this(inner, new EnumMap<>(Operation.class));
  }

  private CountingCommunicator(Communicator inner, Map<Operation, Count> counts) {
    this.inner = inner;
    this.counts = counts;
  }

  /** Returns the counts since the last call, and starts again from zero. */
  public Map<Operation, Count> take() {
    Map<Operation, Count> taken = Map.copyOf(counts);
    counts.clear();
    return taken;
  }

  /** The CPU time that the calling thread has used so far. */
  public static double threadCpuSeconds() {
    return THREADS.getCurrentThreadCpuTime() * 1e-9;
  }

  private <T> T counted(Operation operation, Supplier<T> call) {
    if (!(inner instanceof Collectives wire) || size() == 1) {
      return call.get();
    }
    long messages = wire.messagesSent();
    long bytes = wire.bytesSent();
    double cpuBefore = threadCpuSeconds();
    long start = System.nanoTime();
    T result = call.get();
    double seconds = (System.nanoTime() - start) * 1e-9;
    Count count =
        new Count(
            1,
            wire.messagesSent() - messages,
            wire.bytesSent() - bytes,
            seconds,
            threadCpuSeconds() - cpuBefore);
    counts.merge(operation, count, Count::plus);
    return result;
  }

  @Override
  public int rank() {
    return inner.rank();
  }

  @Override
  public int size() {
    return inner.size();
  }

  @Override
  public void sum(double[] values) {
    counted(
        Operation.SUM,
        () -> {
          inner.sum(values);
          return values;
        });
  }

  @Override
  public double[][] exchange(double[][] outgoing) {
    return counted(Operation.EXCHANGE, () -> inner.exchange(outgoing));
  }

  @Override
  public byte[] broadcast(byte[] message, int root) {
    return counted(Operation.BROADCAST, () -> inner.broadcast(message, root));
  }

  @Override
  public byte[][] gather(byte[] message, int root) {
    return counted(Operation.GATHER, () -> inner.gather(message, root));
  }

  @Override
  public Communicator split(int colour) {
    return new CountingCommunicator(counted(Operation.SPLIT, () -> inner.split(colour)), counts);
  }

  @Override
  public double latencySeconds() {
    return inner.latencySeconds();
  }
}
