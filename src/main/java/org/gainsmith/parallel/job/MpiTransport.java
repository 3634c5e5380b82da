package org.gainsmith.parallel.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.concurrent.locks.LockSupport;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.RunFailedException;
import org.gainsmith.parallel.Transport;

/** The system's MPI, for fast interconnects. */
final class MpiTransport implements Transport {
  private static final int THREAD_FUNNELED = 1;
  private static final long POLL_NANOS = 1_000_000;
  private static final long MAX_NAP_NANOS = 2_000_000;

  // Offsets in one block of native memory, which is kept because allocating it is slow.
  private static final int RESULT = 0;
  private static final int SEND_REQUEST = 8;
  private static final int RECEIVE_REQUEST = 16;
  private static final int STATUS = 64;
  private static final int OUTGOING = 256;
  private static final int INCOMING = OUTGOING + MAX_PIECE_BYTES;

  private final ByteBuffer block =
      ByteBuffer.allocateDirect(INCOMING + MAX_PIECE_BYTES).order(ByteOrder.nativeOrder());
  private final long base = Pointer.nativeValue(Native.getDirectBufferPointer(block));
  private final long world;
  private final long byteType;
  private final int rank;
  private final int size;

  /** Joins the job, and checks that the library sees the one that was launched. */
  MpiTransport(MpiLibrary.Handles handles, Launch launch) {
    world = handles.world();
    byteType = handles.byteType();
    check(MpiLibrary.initThread(0, 0, THREAD_FUNNELED, base + RESULT));
    rank = result(MpiLibrary.commRank(world, base + RESULT));
    size = result(MpiLibrary.commSize(world, base + RESULT));
    boolean known = launch.size() != Launch.UNKNOWN_SIZE;
    int launched = known ? launch.size() : Math.max(launch.rank() + 1, Launch.ranksOnNode());
    if (known ? size != launched : size < launched) {
      throw new BadInputException(
          "the job has "
              + (known ? "" : "at least ")
              + launched
              + " tasks but the MPI library sees "
              + size
              + "; use the mpirun that belongs to the library, or srun's --mpi option");
    }
  }

  @Override
  public int rank() {
    return rank;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public byte[] transfer(int to, byte[] message, int offset, int length, int from) {
    if (from != NOBODY) {
      check(
          MpiLibrary.irecv(
              base + INCOMING, MAX_PIECE_BYTES, byteType, from, 0, world, base + RECEIVE_REQUEST));
    }
    if (to != NOBODY) {
      block.put(OUTGOING, message, offset, length);
      check(MpiLibrary.isend(base + OUTGOING, length, byteType, to, 0, world, base + SEND_REQUEST));
      await(SEND_REQUEST);
    }
    if (from == NOBODY) {
      return new byte[0];
    }
    await(RECEIVE_REQUEST);
    byte[] piece = new byte[result(MpiLibrary.getCount(base + STATUS, byteType, base + RESULT))];
    block.get(INCOMING, piece);
    return piece;
  }

  /**
   * MPI_Wait would spin, and take the core from the very rank it waits for where ranks outnumber
   * cores. Naps of a sixteenth of the time waited so far lengthen a wait by little more than that.
   */
  @SuppressWarnings("ThreadPriorityCheck") // The shortest nap is far longer than a message.
  private void await(int request) {
    long start = System.nanoTime();
    while (result(MpiLibrary.test(base + request, base + RESULT, base + STATUS)) == 0) {
      long waited = System.nanoTime() - start;
      if (waited < POLL_NANOS) {
        Thread.yield();
      } else {
        LockSupport.parkNanos(Math.min(waited / 16, MAX_NAP_NANOS));
      }
    }
  }

  /** Asks the launcher to end the job with this status. Any thread may, as its last act. */
  void abort(int status) {
    MpiLibrary.abort(world, status);
  }

  private int result(int code) {
    check(code);
    return block.getInt(RESULT);
  }

  private static void check(int code) {
    if (code != 0) {
      throw new RunFailedException("the MPI library returned error " + code);
    }
  }

  /** The start of what the library says of itself, such as "Open MPI v4.1.4". */
  @Override
  public String name() {
    // The longest text that an MPI library may give is 8 KiB, and no message is under way.
    int length = result(MpiLibrary.getLibraryVersion(base + OUTGOING, base + RESULT));
    byte[] text = new byte[length];
    block.get(OUTGOING, text);
    return new String(text, UTF_8).split("[,\\n\\x00]", -1)[0].replaceAll("\\s+", " ").strip();
  }

  @Override
  public double latencySeconds() {
    return 5e-6;
  }

  @Override
  public void close() {
    check(MpiLibrary.finish());
  }
}
