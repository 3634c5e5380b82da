package org.gainsmith.run.sizing;

import java.util.EnumMap;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.CountingCommunicator.Count;
import org.gainsmith.parallel.CountingCommunicator.Operation;

/**
 * What one phase of a benchmark cost.
 *
 * @param units the PIDs reduced or the sweeps made
 * @param seconds wall time of the slowest rank
 * @param computeSeconds the most that a rank spent outside communication
 * @param cpuSeconds of all ranks together; work that is done twice, or spinning, shows here
 * @param traffic by operation: the most calls and seconds on a rank, and the messages and bytes of
 *     all ranks together
 */
public record Phase(
    int units,
    double seconds,
    double computeSeconds,
    double cpuSeconds,
    Map<Operation, Count> traffic) {

  /** Combines every rank's own figures. Collective. */
  static Phase of(
      Communicator world, int units, double seconds, double cpuSeconds, Map<Operation, Count> own) {
    Map<Operation, Count> traffic = new EnumMap<>(Operation.class);
    for (Operation operation : Operation.values()) {
      Count count = own.getOrDefault(operation, Count.ZERO);
      traffic.put(
          operation,
          new Count(
              (long) largest(world, (double) count.calls()),
              (long) world.sum((double) count.messages()),
              (long) world.sum((double) count.bytes()),
              largest(world, count.seconds())));
    }
    double waiting = own.values().stream().mapToDouble(Count::seconds).sum();
    return new Phase(
        units,
        largest(world, seconds),
        largest(world, seconds - waiting),
        world.sum(cpuSeconds),
        traffic);
  }

  public Count total() {
    return traffic.values().stream().reduce(Count.ZERO, Count::plus);
  }

  static double largest(Communicator world, double value) {
    return Stream.of(world.allGather(new double[] {value}))
        .flatMapToDouble(DoubleStream::of)
        .max()
        .orElseThrow();
  }
}
