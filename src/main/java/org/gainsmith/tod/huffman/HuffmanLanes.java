package org.gainsmith.tod.huffman;

import static org.gainsmith.tod.huffman.BitStream.window;
import static org.gainsmith.tod.huffman.HuffmanCode.lookUp;
import static org.gainsmith.tod.huffman.LaneStarts.LANES;

import java.util.Arrays;

/**
 * Decodes a stream in four {@link LaneStarts lanes}, with one symbol or a {@link CodePairs pair}
 * for each look-up.
 *
 * <p>A lane's state is value·2³² + position, so adding an entry of the code moves both.
 */
final class HuffmanLanes {
  /** Many short calls get the loop compiled whole, and sooner than one long call. */
  private static final int CODES_PER_CALL = 512;

  private final HuffmanCode code;
  private final CodePairs pairs;
  private int[] starts = new int[LANES + 1];
  private final long[] states = new long[LANES];

  /** Each lane's running sums from zero. The first lane's are the values themselves. */
  private final int[][] sums = new int[LANES][0];

  HuffmanLanes(HuffmanCode code, CodePairs pairs) {
    this.code = code;
    this.pairs = pairs;
  }

  /**
   * Decodes as much as it can of the first {@code count} values. The code must be tabulated.
   *
   * @param inPairs is faster for short codes, but gets only the values' last 16 bits right
   */
  Progress decode(BitStream stream, int count, int[] out, boolean inPairs) {
    int room = count / 2;
    sums[0] = out;
    for (int lane = 1; lane < LANES; lane++) {
      if (sums[lane].length < room) {
        sums[lane] = new int[room + room / 8];
      }
    }
    starts = LaneStarts.of(stream, code);
    Arrays.setAll(states, lane -> starts[lane]);
    int together = 0;
    for (int codes; (codes = safeCodes(room - together)) > 0; together += codes) {
      if (inPairs) {
        advanceInPairs(stream.bytes(), together, together + codes);
      } else {
        advance(stream.bytes(), together, together + codes);
      }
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

  /** A multiple of four codes that takes no lane past the start of the next. */
  private int safeCodes(int most) {
    int codes = Math.min(most, CODES_PER_CALL);
    for (int lane = 0; lane < LANES; lane++) {
      codes = Math.min(codes, (starts[lane + 1] - (int) states[lane]) / code.longest());
    }
    return codes & ~3;
  }

  private void advance(byte[] bytes, int from, int to) {
    long[] entries = code.entries();
    int[] ofFirst = sums[0];
    int[] ofSecond = sums[1];
    int[] ofThird = sums[2];
    int[] ofFourth = sums[3];
    long first = states[0];
    long second = states[1];
    long third = states[2];
    long fourth = states[3];
    for (int i = from; i < to; i += 2) {
      first = decodeTwo(bytes, entries, first, ofFirst, i);
      second = decodeTwo(bytes, entries, second, ofSecond, i);
      third = decodeTwo(bytes, entries, third, ofThird, i);
      fourth = decodeTwo(bytes, entries, fourth, ofFourth, i);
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

  /** A loop of its own, so that each is compiled for one kind of look-up. */
  private void advanceInPairs(byte[] bytes, int from, int to) {
    long[] entries = pairs.entries();
    int[] ofFirst = sums[0];
    int[] ofSecond = sums[1];
    int[] ofThird = sums[2];
    int[] ofFourth = sums[3];
    long first = states[0];
    long second = states[1];
    long third = states[2];
    long fourth = states[3];
    for (int i = from; i < to; i += 4) {
      first = decodeFour(bytes, entries, first, ofFirst, i);
      second = decodeFour(bytes, entries, second, ofSecond, i);
      third = decodeFour(bytes, entries, third, ofThird, i);
      fourth = decodeFour(bytes, entries, fourth, ofFourth, i);
    }
    states[0] = first;
    states[1] = second;
    states[2] = third;
    states[3] = fourth;
  }

  private long decodeFour(byte[] bytes, long[] entries, long state, int[] out, int at) {
    long window = window(bytes, (int) state);
    long one = entries[(int) (window >>> -CodePairs.BITS)];
    long other = entries[(int) ((window << one) >>> -CodePairs.BITS)];
    // A first pair that is not in the table shifts nothing, so the second is then zero too.
    if (other == 0) {
      one = CodePairs.lookUp(code.entries(), window);
      other = CodePairs.lookUp(code.entries(), window(bytes, (int) (state + one)));
    }
    long afterTwo = state + one;
    long afterFour = afterTwo + other;
    out[at + 3] = (int) (afterFour >> Integer.SIZE);
    out[at] = (int) (afterTwo >> Integer.SIZE) - CodePairs.second(one);
    out[at + 1] = (int) (afterTwo >> Integer.SIZE);
    out[at + 2] = (int) (afterFour >> Integer.SIZE) - CodePairs.second(other);
    return afterFour;
  }

  /** Appends a lane's sums to the values, and decodes the rest of that lane alone. */
  private Progress join(byte[] bytes, int lane, int length, Progress before, int count, int[] out) {
    int done = before.done();
    if (lane > 0) {
      System.arraycopy(sums[lane], 0, out, done, length);
      add(before.value(), out, done, done + length);
    }
    done += length;
    long state = states[lane] + ((long) before.value() << Integer.SIZE);
    while (done < count && (int) state < starts[lane + 1]) {
      state += code.lookUp(window(bytes, (int) state));
      out[done++] = (int) (state >> Integer.SIZE);
    }
    return new Progress((int) state, done, (int) (state >> Integer.SIZE));
  }

  private static void add(int offset, int[] values, int from, int to) {
    for (int i = from; i < to; i++) {
      values[i] += offset;
    }
  }
}
