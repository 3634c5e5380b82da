package org.gainsmith.parallel;

/** A set of one rank, which sends no messages and needs no MPI. */
public final class SingleRank implements Communicator {
  @Override
  public int rank() {
    return 0;
  }

  @Override
  public int size() {
    return 1;
  }

  @Override
  public void sum(double[] values) {}

  @Override
  public double[][] exchange(double[][] outgoing) {
    return outgoing;
  }

  @Override
  public byte[] broadcast(byte[] message, int root) {
    return message;
  }

  @Override
  public byte[][] gather(byte[] message, int root) {
    return new byte[][] {message};
  }

  @Override
  public Communicator split(int colour) {
    return this;
  }

  @Override
  public double latencySeconds() {
    return 0;
  }
}
