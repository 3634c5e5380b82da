package org.gainsmith.parallel;

/**
 * Moves bytes between two ranks of a job, in the order sent. Everything else is built on this, so
 * all transports add numbers in the same order and give the same bits.
 */
public interface Transport {
  /** Stands for no rank: nothing to send, or nothing to receive. */
  int NOBODY = -1;

  /** Longer messages go in pieces, which bounds buffers. With a header, a piece fits 256 KiB. */
  int MAX_PIECE_BYTES = (1 << 18) - 256;

  int rank();

  int size();

  /**
   * Sends a piece of {@code message} to rank {@code to} while receiving one from rank {@code from}.
   *
   * @return the piece received, or an empty array
   */
  byte[] transfer(int to, byte[] message, int offset, int length, int from);

  double latencySeconds();

  /** What it is, for the record of a run. */
  default String name() {
    return getClass().getName();
  }

  /** Leaves the job; every rank must. */
  void close();

  /** A message could not be passed, most often because another rank has died. */
  final class Broken extends RuntimeException {
    public Broken(String message, Throwable cause) {
      super(message, cause);
    }
  }
}
