package org.gainsmith.parallel;

import java.util.Arrays;

/**
 * A set of ranks and the collective operations among them. Every rank of the set must make the same
 * calls in the same order, from one thread.
 */
public interface Communicator {
  int rank();

  int size();

  /**
   * Replaces {@code values} by their sums over ranks. Every rank gets the very same bits, and so
   * does every run with this many ranks: resuming to the bit depends on it.
   */
  void sum(double[] values);

  /** Sends {@code outgoing[r]}, of any length, to rank r; element r of the result came from it. */
  double[][] exchange(double[][] outgoing);

  /** Returns the root's message on every rank; the others' argument is ignored. */
  byte[] broadcast(byte[] message, int root);

  /** Returns every rank's message, in rank order, on the root, and an empty array elsewhere. */
  byte[][] gather(byte[] message, int root);

  /** Returns the ranks that passed the same non-negative colour, in their present order. */
  Communicator split(int colour);

  /** Typical time of a small {@link #sum}: a constant of the transport, for choosing layouts. */
  double latencySeconds();

  default double sum(double value) {
    double[] values = {value};
    sum(values);
    return values[0];
  }

  /** True on every rank if it is true on any. Also serves as a barrier. */
  default boolean any(boolean condition) {
    return sum(condition ? 1 : 0) > 0;
  }

  /** Returns every rank's values, in rank order, on every rank. */
  default double[][] allGather(double[] values) {
    double[][] outgoing = new double[size()][];
    Arrays.fill(outgoing, values);
    return exchange(outgoing);
  }
}
