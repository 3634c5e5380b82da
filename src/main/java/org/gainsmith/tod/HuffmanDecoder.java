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
  private final HuffmanCode code = new HuffmanCode();

  /** Takes the code for the streams that follow. */
  void setCode(int[] tree, int[] symbols) {
    code.set(tree, symbols);
  }

  /** Writes the symbols themselves. */
  void differences(BitStream stream, int count, int[] out) {
    byte[] bytes = stream.bytes();
    int end = stream.end();
    int position = START;
    int done = 0;
    for (; done < count && position < end; done++) {
      long entry = code.lookUp(window(bytes, position));
      out[done] = symbol(entry);
      position += length(entry);
    }
    checkEnd(stream, position, done, count);
  }

  /** Writes the running sum. */
  void values(BitStream stream, int count, int[] out) {
    differences(stream, count, out);
    int sum = 0;
    for (int i = 0; i < count; i++) {
      sum += out[i];
      out[i] = sum;
    }
  }

  void smoothValues(BitStream stream, int count, int[] out) {
    values(stream, count, out);
  }

  /** Equals {@link #values}, and is faster where the value seldom changes, as flags do. */
  void steadyValues(BitStream stream, int count, int[] out) {
    int zeroLength = code.zeroLength();
    if (zeroLength == 0) {
      values(stream, count, out);
      return;
    }
    byte[] bytes = stream.bytes();
    int end = stream.end();
    long zeros = code.zeroRun();
    int perWindow = BitStream.WINDOW_BITS / zeroLength;
    int stride = perWindow * zeroLength;
    int position = START;
    int done = 0;
    int filled = 0;
    int value = 0;
    while (done < count && position < end) {
      long window = window(bytes, position);
      int sameBits = Long.numberOfLeadingZeros(window ^ zeros);
      if (sameBits >= stride && done + perWindow <= count) {
        position += stride;
        done += perWindow;
      } else if (sameBits >= zeroLength) {
        int run = Math.min(Math.min(sameBits, stride) / zeroLength, count - done);
        position += run * zeroLength;
        done += run;
      } else {
        Arrays.fill(out, filled, done, value);
        filled = done++;
        long entry = code.lookUp(window);
        value += symbol(entry);
        position += length(entry);
      }
    }
    Arrays.fill(out, filled, done, value);
    checkEnd(stream, position, done, count);
  }

  private static void checkEnd(BitStream stream, int position, int done, int count) {
    if (done != count || position != stream.end()) {
      String how = position < stream.end() ? "more" : "fewer";
      throw new MalformedException(
          "is damaged: it holds " + how + " than the " + count + " samples that ntod states");
    }
  }
}
