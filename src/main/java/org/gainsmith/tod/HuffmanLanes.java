package org.gainsmith.tod;

import static org.gainsmith.tod.BitStream.START;
import static org.gainsmith.tod.BitStream.window;
import static org.gainsmith.tod.HuffmanCode.index;
import static org.gainsmith.tod.HuffmanCode.length;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Decodes the four quarters of a stream side by side, since each look-up must wait for the one
 * before, and up to three symbols with each look-up. A lane starts wherever its quarter does, so
 * its first symbols may be wrong; {@link HuffmanDecoder} finds where they become right.
 */
final class HuffmanLanes {
  static final int COUNT = 4;

  private static final int BITS = 13;
  private static final int LOOK_UPS = BitStream.WINDOW_BITS / BITS;
  private static final int SYMBOLS_PER_LOOK_UP = 3;

  /** Symbols are noted by their index, in 16 bits. */
  private static final int INDEX_BYTES = Character.BYTES;

  /** The most that a {@link #step} writes. */
  private static final int STEP_BYTES = LOOK_UPS * SYMBOLS_PER_LOOK_UP * INDEX_BYTES + Long.BYTES;

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle CHARS =
      MethodHandles.byteArrayViewVarHandle(char[].class, ByteOrder.LITTLE_ENDIAN);

  private final HuffmanCode code;

  /**
   * For each prefix, from the lowest byte up: the bits of its whole codes, the bytes of their
   * indices, and the indices. It is zero where the first code is longer than the prefix.
   */
  private final long[] table = new long[1 << BITS];

  /** Each lane's position in the stream, and above it that in {@link #indices}. */
  private final long[] states = new long[COUNT];

  private boolean tabulated;
  private byte[] indices = new byte[0];
  private int laneBits;
  private int laneBytes;

  HuffmanLanes(HuffmanCode code) {
    this.code = code;
  }

  /** Must be called whenever the code changes. */
  void forgetCode() {
    tabulated = false;
  }

  /** Runs the lanes until one nears its end; false if the code has too many symbols for them. */
  boolean decode(BitStream stream, int count) {
    if (code.symbols().length > Character.MAX_VALUE) {
      return false;
    }
    if (!tabulated) {
      tabulate();
    }
    laneBits = (stream.end() - START) / COUNT;
    // Twice an even share, since the quarters are even in bits and not in symbols.
    laneBytes = 2 * (count / COUNT) * INDEX_BYTES;
    if (indices.length < COUNT * laneBytes) {
      indices = new byte[COUNT * (laneBytes + laneBytes / 8)];
    }
    for (int lane = 0; lane < COUNT; lane++) {
      states[lane] = state(start(lane), lane * laneBytes);
    }
    for (int steps = safeSteps(); steps > 0; steps = safeSteps()) {
      advance(stream.bytes(), steps);
    }
    return true;
  }

  private void tabulate() {
    for (int prefix = 0; prefix < table.length; prefix++) {
      long entry = 0;
      int bits = 0;
      for (int symbol = 1; symbol <= SYMBOLS_PER_LOOK_UP; symbol++) {
        long next = code.lookUp((long) prefix << (Long.SIZE - BITS) << bits);
        bits += length(next);
        if (bits > BITS) {
          break;
        }
        entry += length(next) + (INDEX_BYTES << 8) + ((long) index(next) << (16 * symbol));
      }
      table[prefix] = entry;
    }
    tabulated = true;
  }

  /** Steps after which every lane is still within its quarter and its share of the buffer. */
  private int safeSteps() {
    int steps = Integer.MAX_VALUE;
    for (int lane = 0; lane < COUNT; lane++) {
      steps = Math.min(steps, (start(lane + 1) - end(lane)) / (LOOK_UPS * BITS + code.longest()));
      steps = Math.min(steps, (laneBytes - INDEX_BYTES * symbols(lane)) / STEP_BYTES);
    }
    return steps;
  }

  private void advance(byte[] bytes, int steps) {
    long a = states[0];
    long b = states[1];
    long c = states[2];
    long d = states[3];
    for (int i = 0; i < steps; i++) {
      a = step(bytes, a);
      b = step(bytes, b);
      c = step(bytes, c);
      d = step(bytes, d);
    }
    states[0] = a;
    states[1] = b;
    states[2] = c;
    states[3] = d;
  }

  /** Decodes one window. A long code stalls the look-ups, so only the last needs a test. */
  private long step(byte[] bytes, long state) {
    long window = window(bytes, (int) state);
    int at = (int) (state >>> 32);
    int bits = 0;
    int head = 0;
    for (int i = 0; i < LOOK_UPS; i++) {
      long entry = table[(int) (window >>> -BITS)];
      LONGS.set(indices, at, entry >>> 16);
      head = (int) entry;
      window <<= head;
      bits += head;
      at += head >> 8 & 0xff;
    }
    int position = (int) state + (bits & 0xff);
    if (head == 0) {
      long entry = code.lookUp(window(bytes, position));
      CHARS.set(indices, at, (char) index(entry));
      return state(position + length(entry), at + INDEX_BYTES);
    }
    return state(position, at);
  }

  private static long state(int position, int at) {
    return (long) at << 32 | position;
  }

  /** Where in the stream a lane began. */
  int start(int lane) {
    return START + lane * laneBits;
  }

  /** Where in the stream a lane stopped. */
  int end(int lane) {
    return (int) states[lane];
  }

  /** How many symbols a lane decoded. */
  int symbols(int lane) {
    return ((int) (states[lane] >>> 32) - lane * laneBytes) / INDEX_BYTES;
  }

  /** Writes the running sum of a lane's symbols but the first few from {@code at} on. */
  int accumulate(int lane, int skipped, int start, int[] out, int at) {
    int[] symbols = code.symbols();
    byte[] from = indices;
    int first = lane * laneBytes + skipped * INDEX_BYTES;
    int sum = start;
    for (int i = 0, count = symbols(lane) - skipped; i < count; i++) {
      sum += symbols[(char) CHARS.get(from, first + i * INDEX_BYTES)];
      out[at + i] = sum;
    }
    return sum;
  }
}
