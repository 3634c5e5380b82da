package org.gainsmith.tod.huffman;

import static org.gainsmith.tod.huffman.BitStream.START;
import static org.gainsmith.tod.huffman.BitStream.window;
import static org.gainsmith.tod.huffman.HuffmanCode.length;
import static org.gainsmith.tod.huffman.HuffmanCode.symbol;

import java.util.Arrays;
import org.gainsmith.tod.MalformedException;

/**
 * Decodes streams that hold a first value and then differences. A stream must hold exactly the
 * samples asked for, which catches most damage.
 */
public final class HuffmanDecoder {
  /** Shorter streams are decoded one code after another. */
  private static final int LONG_STREAM = 2000;

  /** With more bits than this to a symbol, a look-up seldom finds a run of several. */
  private static final int MOST_BITS_FOR_RUNS = 4;

  private final HuffmanCode code = new HuffmanCode();
  private final HuffmanRuns runs = new HuffmanRuns(code);
  private final HuffmanLanes lanes = new HuffmanLanes(code);
  private byte[] bytes = new byte[0];
  private int[] out = new int[0];
  private int count;
  private int position;
  private int done;
  private int value;

  /** Takes the code for the streams that follow. */
  public void setCode(int[] tree, int[] symbols) {
    runs.forgetCode();
    code.set(tree, symbols);
  }

  /** Writes the running sum of the symbols. */
  public void values(BitStream stream, int count, int[] out) {
    begin(stream.bytes(), count, out);
    if (count >= LONG_STREAM && code.isTabulated()) {
      Progress most =
          stream.end() <= MOST_BITS_FOR_RUNS * count
              ? runs.decode(stream, count, out)
              : lanes.decode(stream, count, out);
      position = most.position();
      done = most.done();
      value = most.value();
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

  /** Equals {@link #values}, and is faster where the value seldom changes, as flags do. */
  public void steadyValues(BitStream stream, int count, int[] out) {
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
