package org.gainsmith.tod;

import static org.gainsmith.tod.BitStream.START;
import static org.gainsmith.tod.BitStream.window;
import static org.gainsmith.tod.HuffmanCode.length;
import static org.gainsmith.tod.HuffmanCode.symbol;

import java.util.Arrays;

/**
 * Decodes streams that hold a first value and then differences. A stream must hold exactly the
 * samples asked for, which catches most damage.
 */
final class HuffmanDecoder {
  private static final int LANES = 4;
  private static final int LEAST_FOR_LANES = 1000;

  private final HuffmanCode code = new HuffmanCode();
  private final int[] laneEnds = new int[LANES];
  private int[] laneSymbols = new int[0];
  private byte[] bytes = new byte[0];
  private int[] out = new int[0];
  private int count;
  private int position;
  private int done;
  private int value;

  /** Takes the code for the streams that follow. */
  void setCode(int[] tree, int[] symbols) {
    code.set(tree, symbols);
  }

  /** Writes the running sum of the symbols. */
  void values(BitStream stream, int count, int[] out) {
    begin(stream.bytes(), count, out);
    if (count >= LEAST_FOR_LANES && 2 * code.longest() <= BitStream.WINDOW_BITS) {
      int laneBits = (stream.end() - START) / LANES;
      int steps = runLanes(laneBits);
      for (int lane = 0; lane < LANES; lane++) {
        join(lane, START + lane * laneBits, steps);
      }
    }
    finish(stream);
  }

  private void begin(byte[] bytes, int count, int[] out) {
    this.bytes = bytes;
    this.count = count;
    this.out = out;
    position = START;
    done = 0;
    value = 0;
  }

  private void decodeOne() {
    long entry = code.lookUp(window(bytes, position));
    position += length(entry);
    value += symbol(entry);
    out[done++] = value;
  }

  private void finish(BitStream stream) {
    while (done < count && position < stream.end()) {
      decodeOne();
    }
    if (done != count || position != stream.end()) {
      String how = position < stream.end() ? "more" : "fewer";
      throw new MalformedException(
          "is damaged: it holds " + how + " than the " + count + " samples that ntod states");
    }
  }

  /**
   * Decodes the four quarters of a stream side by side, since a single look-up must wait for the
   * one before. Returns the symbols decoded in each.
   */
  private int runLanes(int laneBits) {
    if (laneSymbols.length < count) {
      laneSymbols = new int[count + count / 8];
    }
    Arrays.setAll(laneEnds, lane -> START + lane * laneBits);
    int steps = 0;
    while (true) {
      int room = laneBits;
      for (int lane = 0; lane < LANES; lane++) {
        room = Math.min(room, START + (lane + 1) * laneBits - laneEnds[lane]);
      }
      int pairs = Math.min(room / code.longest(), count / LANES - steps) / 2;
      if (pairs == 0) {
        return steps;
      }
      advanceLanes(steps, steps + 2 * pairs);
      steps += 2 * pairs;
    }
  }

  private void advanceLanes(int from, int to) {
    int[] symbols = laneSymbols;
    int stride = count / LANES;
    int a = laneEnds[0];
    int b = laneEnds[1];
    int c = laneEnds[2];
    int d = laneEnds[3];
    for (int at = from; at < to; at += 2) {
      a += pair(window(bytes, a), symbols, at);
      b += pair(window(bytes, b), symbols, at + stride);
      c += pair(window(bytes, c), symbols, at + 2 * stride);
      d += pair(window(bytes, d), symbols, at + 3 * stride);
    }
    laneEnds[0] = a;
    laneEnds[1] = b;
    laneEnds[2] = c;
    laneEnds[3] = d;
  }

  private int pair(long window, int[] symbols, int at) {
    long first = code.lookUp(window);
    long second = code.lookUp(window << length(first));
    symbols[at] = symbol(first);
    symbols[at + 1] = symbol(second);
    return length(first) + length(second);
  }

  /**
   * Takes over a lane's symbols. A lane may start within a code, but a Huffman decoder soon falls
   * into step: its symbols are right from the first position that the true decoding also reaches.
   * If there is none, the lane is not used.
   */
  private void join(int lane, int start, int steps) {
    int lanePosition = start;
    int step = 0;
    while (lanePosition != position && step < steps && done < count) {
      if (lanePosition < position) {
        lanePosition += length(code.lookUp(window(bytes, lanePosition)));
        step++;
      } else {
        decodeOne();
      }
    }
    if (lanePosition == position && steps - step <= count - done) {
      System.arraycopy(laneSymbols, lane * (count / LANES) + step, out, done, steps - step);
      value = accumulate(out, done, done + steps - step, value);
      done += steps - step;
      position = laneEnds[lane];
    }
  }

  private static int accumulate(int[] out, int from, int to, int start) {
    int sum = start;
    for (int i = from; i < to; i++) {
      sum += out[i];
      out[i] = sum;
    }
    return sum;
  }

  /** Equals {@link #values}, and is faster where the value seldom changes, as flags do. */
  void steadyValues(BitStream stream, int count, int[] out) {
    int zeroLength = code.zeroLength();
    if (zeroLength == 0) {
      values(stream, count, out);
      return;
    }
    begin(stream.bytes(), count, out);
    long zeros = code.zeroRun();
    int perWindow = BitStream.WINDOW_BITS / zeroLength;
    int stride = perWindow * zeroLength;
    int filled = 0;
    while (done < count && position < stream.end()) {
      int sameBits = Long.numberOfLeadingZeros(window(bytes, position) ^ zeros);
      if (sameBits >= stride && done + perWindow <= count) {
        position += stride;
        done += perWindow;
      } else if (sameBits >= zeroLength) {
        int run = Math.min(Math.min(sameBits, stride) / zeroLength, count - done);
        position += run * zeroLength;
        done += run;
      } else {
        Arrays.fill(out, filled, done, value);
        decodeOne();
        filled = done;
      }
    }
    Arrays.fill(out, filled, done, value);
    finish(stream);
  }
}
