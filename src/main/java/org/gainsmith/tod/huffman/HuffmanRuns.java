package org.gainsmith.tod.huffman;

import static org.gainsmith.tod.huffman.BitStream.window;
import static org.gainsmith.tod.huffman.HuffmanCode.length;
import static org.gainsmith.tod.huffman.HuffmanCode.symbol;

/**
 * Decodes a run of up to three symbols with each look-up, and writes their running sums.
 *
 * <p>Each look-up must wait for the length of the one before. So the lengths have a table of their
 * own, small enough for the fastest cache, and the sums are fetched and stored during the waits.
 */
final class HuffmanRuns {
  private static final int BITS = 13;
  private static final int LOOK_UPS = BitStream.WINDOW_BITS / BITS;
  private static final int RUN = 3;
  private static final int SUM_BITS = 20;

  /** The most symbols that one window gives. */
  private static final int STEP_SYMBOLS = LOOK_UPS * RUN;

  /** Many short calls get the loop compiled whole, and sooner than one long call. */
  private static final int STEPS_PER_CALL = 256;

  private final HuffmanCode code;

  /** For each prefix, the bits in its run; zero if its first symbol is too long or too large. */
  private final byte[] lengths = new byte[1 << BITS];

  /** From the top down, the run's three running sums, and then its number of symbols. */
  private final long[] sums = new long[1 << BITS];

  private boolean tabulated;

  HuffmanRuns(HuffmanCode code) {
    this.code = code;
  }

  /** Must be called whenever the code changes. */
  void forgetCode() {
    tabulated = false;
  }

  /** Decodes from the start of a stream until either it or the {@code count} values nearly end. */
  Progress decode(BitStream stream, int count, int[] out) {
    if (!tabulated) {
      tabulate(0, BITS, 0, 0, 0);
      tabulated = true;
    }
    Progress at = Progress.NONE;
    int stepBits = LOOK_UPS * BITS + code.longest();
    while (true) {
      int steps =
          Math.min((stream.end() - at.position()) / stepBits, (count - at.done()) / STEP_SYMBOLS);
      if (steps == 0) {
        return at;
      }
      at = advance(stream.bytes(), at, Math.min(steps, STEPS_PER_CALL), out);
    }
  }

  /** Fills the 2^bits entries from {@code first} on, all of which start with the run so far. */
  private void tabulate(int first, int bits, int symbols, long sum, long packed) {
    for (int rest = 0; rest < 1 << bits; ) {
      long next = code.lookUp(bits == 0 ? 0 : (long) rest << -bits);
      long total = sum + symbol(next);
      int left = bits - length(next);
      if (symbols < RUN && left >= 0 && Math.abs(total) < 1 << (SUM_BITS - 1)) {
        long longer = packed;
        // A short run repeats its last sum, so that the third always carries on.
        for (int k = symbols; k < RUN; k++) {
          int shift = Long.SIZE - (k + 1) * SUM_BITS;
          long field = ((1L << SUM_BITS) - 1) << shift;
          longer = (longer & ~field) | ((total << shift) & field);
        }
        tabulate(first + rest, left, symbols + 1, total, longer);
        rest += 1 << left;
      } else {
        lengths[first + rest] = (byte) (BITS - bits);
        sums[first + rest++] = packed | symbols;
      }
    }
  }

  private Progress advance(byte[] bytes, Progress from, int steps, int[] out) {
    byte[] lengths = this.lengths;
    long[] sums = this.sums;
    int position = from.position();
    int done = from.done();
    int value = from.value();
    for (int step = 0; step < steps; step++) {
      long window = window(bytes, position);
      int bits = 0;
      for (int i = 0; i < LOOK_UPS; i++) {
        int prefix = (int) (window >>> -BITS);
        bits = lengths[prefix];
        window <<= bits;
        position += bits;
        long run = sums[prefix];
        out[done + 2] = value + (int) ((run << (2 * SUM_BITS)) >> -SUM_BITS);
        out[done + 1] = value + (int) ((run << SUM_BITS) >> -SUM_BITS);
        out[done] = value + (int) (run >> -SUM_BITS);
        value += (int) ((run << (2 * SUM_BITS)) >> -SUM_BITS);
        done += (int) run & RUN;
      }
      // A symbol that is not in the table stalls the look-ups, so only the last needs a test.
      if (bits == 0) {
        long entry = code.lookUp(window(bytes, position));
        position += length(entry);
        value += symbol(entry);
        out[done++] = value;
      }
    }
    return new Progress(position, done, value);
  }
}
