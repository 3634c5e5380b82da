package org.gainsmith.parallel;

import static org.gainsmith.parallel.Transport.MAX_PIECE_BYTES;
import static org.gainsmith.parallel.Transport.NOBODY;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The collective operations, over any transport. MPI's own are not used: the standard leaves their
 * order of addition open, and with it the last bit of every sum.
 */
public final class Collectives implements Communicator {
  private static final byte[] NOTHING = {};

  private final Transport transport;
  private final int[] members;
  private final int rank;
  private long messagesSent;
  private long bytesSent;

  public Collectives(Transport transport) {
    this(transport, IntStream.range(0, transport.size()).toArray());
  }

  private Collectives(Transport transport, int[] members) {
    this.transport = transport;
    this.members = members;
    this.rank = Arrays.binarySearch(members, transport.rank());
  }

  @Override
  public int rank() {
    return rank;
  }

  @Override
  public int size() {
    return members.length;
  }

  /**
   * Recursive doubling: partners swap partial sums, and both add the same two numbers. Ranks beyond
   * the largest power of two hand their values in first, and get the result last.
   */
  @Override
  public void sum(double[] values) {
    int core = Integer.highestOneBit(size());
    if (rank >= core) {
      pass(rank - core, bytes(values), NOBODY);
      double[] sums = doubles(pass(NOBODY, NOTHING, rank - core));
      System.arraycopy(sums, 0, values, 0, values.length);
      return;
    }
    boolean hasGuest = rank + core < size();
    if (hasGuest) {
      add(values, pass(NOBODY, NOTHING, rank + core));
    }
    for (int bit = 1; bit < core; bit <<= 1) {
      add(values, pass(rank ^ bit, bytes(values), rank ^ bit));
    }
    if (hasGuest) {
      pass(rank + core, bytes(values), NOBODY);
    }
  }

  private static void add(double[] values, byte[] message) {
    double[] others = doubles(message);
    if (others.length != values.length) {
      throw new IllegalStateException(
          "ranks are out of step: summing " + values.length + " values with " + others.length);
    }
    for (int i = 0; i < values.length; i++) {
      values[i] += others[i];
    }
  }

  @Override
  public double[][] exchange(double[][] outgoing) {
    double[][] incoming = new double[size()][];
    incoming[rank] = outgoing[rank];
    for (int step = 1; step < size(); step++) {
      int to = (rank + step) % size();
      int from = (rank - step + size()) % size();
      incoming[from] = doubles(pass(to, bytes(outgoing[to]), from));
    }
    return incoming;
  }

  /** A binomial tree: the ranks that hold the message double in each round. */
  @Override
  public byte[] broadcast(byte[] message, int root) {
    int place = (rank - root + size()) % size();
    for (int holders = 1; holders < size(); holders <<= 1) {
      if (place < holders && place + holders < size()) {
        pass((rank + holders) % size(), message, NOBODY);
      } else if (place >= holders && place < 2 * holders) {
        message = pass(NOBODY, NOTHING, (rank - holders + size()) % size());
      }
    }
    return message;
  }

  @Override
  public byte[][] gather(byte[] message, int root) {
    if (rank != root) {
      pass(root, message, NOBODY);
      return new byte[0][];
    }
    byte[][] all = new byte[size()][];
    for (int from = 0; from < size(); from++) {
      all[from] = from == root ? message : pass(NOBODY, NOTHING, from);
    }
    return all;
  }

  @Override
  public Communicator split(int colour) {
    double[] colours = new double[size()];
    colours[rank] = colour;
    sum(colours);
    return new Collectives(
        transport,
        IntStream.range(0, size())
            .filter(r -> colours[r] == colour)
            .map(r -> members[r])
            .toArray());
  }

  @Override
  public double latencySeconds() {
    return size() == 1 ? 0 : transport.latencySeconds();
  }

  String transportName() {
    return transport.name();
  }

  long messagesSent() {
    return messagesSent;
  }

  long bytesSent() {
    return bytesSent;
  }

  /** Sends one whole message while receiving another. A piece that is not full ends a message. */
  private byte[] pass(int to, byte[] message, int from) {
    int target = to == NOBODY ? NOBODY : members[to];
    int source = from == NOBODY ? NOBODY : members[from];
    ByteArrayOutputStream earlier = new ByteArrayOutputStream(0);
    byte[] last = NOTHING;
    for (int offset = 0; target != NOBODY || source != NOBODY; ) {
      int length = target == NOBODY ? 0 : Math.min(MAX_PIECE_BYTES, message.length - offset);
      byte[] piece = transport.transfer(target, message, offset, length, source);
      messagesSent += target == NOBODY ? 0 : 1;
      bytesSent += length;
      offset += length;
      target = length == MAX_PIECE_BYTES ? target : NOBODY;
      if (piece.length == MAX_PIECE_BYTES) {
        earlier.writeBytes(piece);
      } else if (source != NOBODY) {
        last = piece;
        source = NOBODY;
      }
    }
    if (earlier.size() == 0) {
      return last;
    }
    earlier.writeBytes(last);
    return earlier.toByteArray();
  }

  private static byte[] bytes(double[] values) {
    byte[] bytes = new byte[Math.multiplyExact(values.length, Double.BYTES)];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().put(values);
    return bytes;
  }

  private static double[] doubles(byte[] bytes) {
    double[] values = new double[bytes.length / Double.BYTES];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().get(values);
    return values;
  }
}
