package org.gainsmith.tod.huffman;

import static org.gainsmith.tod.huffman.BitStream.window;
import static org.gainsmith.tod.huffman.HuffmanCode.length;
import static org.gainsmith.tod.huffman.HuffmanCode.symbol;
import static org.gainsmith.tod.huffman.LaneStarts.LANES;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Decodes short codes modulo 2¹⁶, which is enough for angles, in {@link LaneStarts lanes}. Each
 * look-up gives a run of up to three symbols, which one store writes as shorts. They are summed
 * afterwards, when each lane's place is known.
 */
final class HuffmanRuns {
  private static final int BITS = 12;
  private static final int LOOK_UPS = BitStream.WINDOW_BITS / BITS;
  private static final int RUN = 3;

  /** Many short calls get the loop compiled whole, and sooner than one long call. */
  private static final int STEPS_PER_CALL = 256;

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle SHORTS =
      MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.LITTLE_ENDIAN);

  // A lane's state: its next bit, the last at which a step may start, and its next byte of shorts.
  private static final int POSITION = 0;
  private static final int LAST_STEP = 1;
  private static final int WRITTEN = 2;
  private static final int STATE = 4;

  private final HuffmanCode code;

  /**
   * For each prefix, from the bottom up: a byte for the bits in its run, one for the bytes that it
   * writes, and its symbols. It is zero if the first code is too long.
   */
  private final long[] runs = new long[1 << BITS];

  private final int[] states = new int[LANES * STATE];
  private byte[] shorts = new byte[0];
  private boolean tabulated;

  HuffmanRuns(HuffmanCode code) {
    this.code = code;
  }

  /** Must be called whenever the code changes. */
  void forgetCode() {
    tabulated = false;
  }

  /** Decodes as much as it can of the first {@code count} values. */
  Progress decode(BitStream stream, int count, int[] out) {
    if (!tabulated) {
      tabulate(0, BITS, 0, 0);
      tabulated = true;
    }
    int[] starts = LaneStarts.of(stream, code);
    int room = firstByte(stream.end(), LANES);
    if (shorts.length < room) {
      shorts = new byte[room + room / 8];
    }
    for (int lane = 0; lane < LANES; lane++) {
      states[lane * STATE + POSITION] = starts[lane];
      states[lane * STATE + LAST_STEP] = starts[lane + 1] - LOOK_UPS * BITS - code.longest();
      states[lane * STATE + WRITTEN] = firstByte(starts[lane], lane);
    }
    while (anyCanStep()) {
      advance(stream.bytes());
    }
    Progress at = Progress.NONE;
    for (int lane = 0; lane < LANES && at.position() == starts[lane]; lane++) {
      int state = lane * STATE;
      while (states[state + POSITION] < starts[lane + 1]) {
        decodeOne(stream.bytes(), state);
      }
      int from = firstByte(starts[lane], lane) / Short.BYTES;
      int length = states[state + WRITTEN] / Short.BYTES - from;
      if (at.done() + length > count) {
        break;
      }
      int value = sum(from, length, at, out);
      at = new Progress(states[state + POSITION], at.done() + length, value);
    }
    return at;
  }

  /** Where a lane's shorts start. No symbol takes less than a bit, and a store may overshoot. */
  private static int firstByte(int firstBit, int lane) {
    return Short.BYTES * firstBit + Long.BYTES * lane;
  }

  /** Fills the 2^bits entries from {@code first} on, all of which start with the run so far. */
  private void tabulate(int first, int bits, int count, long symbols) {
    for (int rest = 0; rest < 1 << bits; ) {
      long next = code.lookUp(bits == 0 ? 0 : (long) rest << -bits);
      int left = bits - length(next);
      if (left < 0) {
        runs[first + rest++] = run(BITS - bits, count, symbols);
        continue;
      }
      long longer = symbols | ((long) (char) symbol(next) << (Short.SIZE * count));
      if (count + 1 < RUN) {
        tabulate(first + rest, left, count + 1, longer);
      } else {
        Arrays.fill(runs, first + rest, first + rest + (1 << left), run(BITS - left, RUN, longer));
      }
      rest += 1 << left;
    }
  }

  private static long run(int bits, int count, long symbols) {
    return (symbols << Short.SIZE) | ((count * Short.BYTES) << Byte.SIZE) | bits;
  }

  private boolean anyCanStep() {
    boolean any = false;
    for (int state = 0; state < states.length; state += STATE) {
      any |= states[state + POSITION] < states[state + LAST_STEP];
    }
    return any;
  }

  /** The lanes take turns in one flat loop: nested ones leave too few registers. */
  private void advance(byte[] bytes) {
    long[] runs = this.runs;
    int[] states = this.states;
    byte[] shorts = this.shorts;
    for (int turn = 0; turn < STEPS_PER_CALL * STATE; turn += STATE) {
      int state = turn & (LANES * STATE - 1);
      int written = states[state + WRITTEN];
      int position = states[state + POSITION];
      if (position >= states[state + LAST_STEP]) {
        continue;
      }
      // The look-ups shift a mark along, which then tells how many bits they took.
      long window = window(bytes, position) | 1;
      long run = 0;
      for (int i = 0; i < LOOK_UPS; i++) {
        run = runs[(int) (window >>> -BITS)];
        window <<= run;
        LONGS.set(shorts, written, run >>> Short.SIZE);
        written += ((int) run >>> Byte.SIZE) & 0xff;
      }
      states[state + POSITION] += Long.numberOfTrailingZeros(window);
      states[state + WRITTEN] = written;
      // A code that is not in the table stalls the look-ups, so only the last needs a test.
      if (run == 0) {
        decodeOne(bytes, state);
      }
    }
  }

  private void decodeOne(byte[] bytes, int state) {
    long entry = code.lookUp(window(bytes, states[state + POSITION]));
    SHORTS.set(shorts, states[state + WRITTEN], (short) symbol(entry));
    states[state + POSITION] += length(entry);
    states[state + WRITTEN] += Short.BYTES;
  }

  /** Appends the running sums of some shorts to the values, and returns the last. */
  private int sum(int from, int length, Progress before, int[] out) {
    byte[] shorts = this.shorts;
    int value = before.value();
    for (int i = 0, at = before.done(); i < length; i++) {
      value += (short) SHORTS.get(shorts, Short.BYTES * (from + i));
      out[at + i] = value;
    }
    return value;
  }
}
