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
 * @param computeSeconds the most wall time that a rank spent outside communication
 * @param cpuSeconds of all ranks together; work that is done twice, or spinning, shows here
 * @param workSeconds the most CPU time that a rank's main thread used outside communication
 * @param traffic by operation: the most calls and seconds on a rank, and the messages and bytes of
 *     all ranks together
 */
public record Phase(
    int units,
    double seconds,
    double computeSeconds,
    double cpuSeconds,
    double workSeconds,
    Map<Operation, Count> traffic) {

  /** One rank's figures, from the times of the whole phase and its traffic. */
  static Phase onOneRank(
      int units,
      double seconds,
      double cpuSeconds,
      double threadSeconds,
      Map<Operation, Count> own) {
    Count all = own.values().stream().reduce(Count.ZERO, Count::plus);
    return new Phase(
        units, seconds, seconds - all.seconds(), cpuSeconds, threadSeconds - all.cpuSeconds(), own);
  }

  /** Combines every rank's own figures. Collective. */
  Phase over(Communicator world) {
    Map<Operation, Count> combined = new EnumMap<>(Operation.class);
    for (Operation operation : Operation.values()) {
      Count count = traffic.getOrDefault(operation, Count.ZERO);
      combined.put(
          operation,
          new Count(
              (long) largest(world, (double) count.calls()),
              (long) world.sum((double) count.messages()),
              (long) world.sum((double) count.bytes()),
              largest(world, count.seconds()),
              largest(world, count.cpuSeconds())));
    }
    return new Phase(
        units,
        largest(world, seconds),
        largest(world, computeSeconds),
        world.sum(cpuSeconds),
        largest(world, workSeconds),
        combined);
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
