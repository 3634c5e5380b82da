package org.gainsmith.parallel.sliced;

import java.util.Arrays;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.Communicator;

/** This rank's share of a vector that is cut evenly over a group of ranks. */
public record Slice(Communicator group, int length) {
  /** Where the share of {@code rank} begins; {@code group.size()} gives the length. */
  public int start(int rank) {
    return (int) ((long) length * rank / group.size());
  }

  public int from() {
    return start(group.rank());
  }

  public int to() {
    return start(group.rank() + 1);
  }

  public int size() {
    return to() - from();
  }

  /** Whether this rank speaks for the group, so that what all hold is counted once. */
  public boolean leads() {
    return group.rank() == 0;
  }

  /** The index here of a position in the whole, clamped to between 0 and the size. */
  public int clamp(int position) {
    return Math.max(from(), Math.min(to(), position)) - from();
  }

  public double[] cut(double[] whole) {
    return Arrays.copyOfRange(whole, from(), to());
  }

  /** The whole vector, on every rank of the group. */
  public double[] join(double[] share) {
    return Vectors.concatenate(group.allGather(share));
  }

  /** The whole vector on the leading rank, and an empty one elsewhere. */
  public double[] joinOnLeader(double[] share) {
    double[][] outgoing = new double[group.size()][0];
    outgoing[0] = share;
    return Vectors.concatenate(group.exchange(outgoing));
  }
}
