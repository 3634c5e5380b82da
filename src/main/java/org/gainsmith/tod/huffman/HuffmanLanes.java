package org.gainsmith.tod.huffman;

import static org.gainsmith.tod.huffman.BitStream.window;
import static org.gainsmith.tod.huffman.HuffmanCode.length;
import static org.gainsmith.tod.huffman.HuffmanCode.lookUp;

/**
 * Decodes the four quarters of one stream side by side. A code's place is known only once the code
 * before it has been looked up, so a single chain of them leaves the processor waiting.
 *
 * <p>A lane that starts in the middle of a code reads nonsense, but soon falls into step with the
 * true codes. That is not assumed: a lane counts only if the one before it ends on its first bit.
 *
 * <p>A lane's state is value·2³² + position, so adding an entry of the code moves both.
 */
final class HuffmanLanes {
  private static final int LANES = 4;

  /** Codes that a lane skips, to fall into step. */
  private static final int SKIPPED_CODES = 512;

  /** Many short calls get the loop compiled whole, and sooner than one long call. */
  private static final int CODES_PER_CALL = 512;

  private final HuffmanCode code;
  private final int[] starts = new int[LANES + 1];
  private final long[] states = new long[LANES];

  /** The lanes' running sums, each from zero: two of each lane in turn. */
  private int[] sums = new int[0];

  HuffmanLanes(HuffmanCode code) {
    this.code = code;
  }

  /** Decodes as much as it can of the first {@code count} values. The code must be tabulated. */
  Progress decode(BitStream stream, int count, int[] out) {
    int room = count / 2;
    if (sums.length < LANES * room) {
      sums = new int[LANES * (room + room / 8)];
    }
    findStarts(stream);
    int together = 0;
    for (int codes; (codes = safeCodes(room - together)) > 0; together += codes) {
      advance(stream.bytes(), together, together + codes);
    }
    Progress at = Progress.NONE;
    for (int lane = 0; lane < LANES; lane++) {
      if (at.position() != starts[lane] || at.done() + together > count) {
        break;
      }
      at = join(stream.bytes(), lane, together, at, count, out);
    }
    return at;
  }

  private void findStarts(BitStream stream) {
    starts[0] = BitStream.START;
    starts[LANES] = stream.end();
    for (int lane = 1; lane < LANES; lane++) {
      int position = BitStream.START + (stream.end() - BitStream.START) / LANES * lane;
      for (int i = 0; i < SKIPPED_CODES && position < stream.end(); i++) {
        position += length(code.lookUp(window(stream.bytes(), position)));
      }
      starts[lane] = Math.min(position, stream.end());
    }
    for (int lane = 0; lane < LANES; lane++) {
      states[lane] = starts[lane];
    }
  }

  /** An even number of codes that takes no lane past the start of the next. */
  private int safeCodes(int most) {
    int codes = Math.min(most, CODES_PER_CALL);
    for (int lane = 0; lane < LANES; lane++) {
      codes = Math.min(codes, (starts[lane + 1] - (int) states[lane]) / code.longest());
    }
    return codes & ~1;
  }

  private void advance(byte[] bytes, int from, int to) {
    long[] entries = code.entries();
    int[] sums = this.sums;
    long first = states[0];
    long second = states[1];
    long third = states[2];
    long fourth = states[3];
    for (int i = LANES * from; i < LANES * to; i += 2 * LANES) {
      first = decodeTwo(bytes, entries, first, sums, i);
      second = decodeTwo(bytes, entries, second, sums, i + 2);
      third = decodeTwo(bytes, entries, third, sums, i + 4);
      fourth = decodeTwo(bytes, entries, fourth, sums, i + 6);
    }
    states[0] = first;
    states[1] = second;
    states[2] = third;
    states[3] = fourth;
  }

  private static long decodeTwo(byte[] bytes, long[] entries, long state, int[] out, int at) {
    long window = window(bytes, (int) state);
    long entry = lookUp(entries, window);
    long afterOne = state + entry;
    long afterTwo = afterOne + lookUp(entries, window << entry);
    out[at] = (int) (afterOne >> Integer.SIZE);
    out[at + 1] = (int) (afterTwo >> Integer.SIZE);
    return afterTwo;
  }

  /** Appends a lane's sums to the values, and decodes the rest of that lane alone. */
  private Progress join(byte[] bytes, int lane, int length, Progress before, int count, int[] out) {
    int done = before.done();
    copy(lane, length, before.value(), out, done);
    done += length;
    long state = states[lane] + ((long) before.value() << Integer.SIZE);
    while (done < count && (int) state < starts[lane + 1]) {
      state += code.lookUp(window(bytes, (int) state));
      out[done++] = (int) (state >> Integer.SIZE);
    }
    return new Progress((int) state, done, (int) (state >> Integer.SIZE));
  }

  private void copy(int lane, int length, int offset, int[] out, int at) {
    int[] sums = this.sums;
    for (int i = 0; i < length; i += 2) {
      out[at + i] = offset + sums[LANES * i + 2 * lane];
      out[at + i + 1] = offset + sums[LANES * i + 2 * lane + 1];
    }
  }
}
