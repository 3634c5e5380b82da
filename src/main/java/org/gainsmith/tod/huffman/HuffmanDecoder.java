package org.gainsmith.tod.huffman;

import static org.gainsmith.tod.huffman.BitStream.window;
import static org.gainsmith.tod.huffman.HuffmanCode.length;
import static org.gainsmith.tod.huffman.HuffmanCode.symbol;

import org.gainsmith.tod.AngleGrid;
import org.gainsmith.tod.MalformedException;

/**
 * Decodes streams that hold a first value and then differences. A stream must hold exactly the
 * samples asked for, which catches most damage.
 */
public final class HuffmanDecoder {
  /** Takes the values of a stream as runs of equal ones. */
  public interface Changes {
    /** The value holds from this sample until the next call's. The first call is for sample 0. */
    void setFrom(int sample, int value);
  }

  /** Shorter streams are decoded one code after another. */
  private static final int LONG_STREAM = 2000;

  /** With more bits than this to a symbol, pairs are too often longer than their table's. */
  private static final int MOST_BITS_FOR_PAIRS = 4;

  private final HuffmanCode code = new HuffmanCode();
  private final CodePairs pairs = new CodePairs(code);
  private final HuffmanLanes lanes = new HuffmanLanes(code, pairs);
  private byte[] bytes = new byte[0];

  private int position;
  private int done;
  private int value;

  /** Takes the code for the streams that follow. */
  public void setCode(int[] tree, int[] symbols) {
    pairs.forgetCode();
    code.set(tree, symbols);
  }

  /** Writes the running sum of the symbols. */
  public void values(BitStream stream, int count, int[] out) {
    boolean inLanes = count >= LONG_STREAM && code.isTabulated();
    finish(stream, inLanes ? lanes.decode(stream, count, out, false) : Progress.NONE, count, out);
  }

  /** Writes the running sum modulo a positive number, as angles need it. */
  public void valuesModulo(int modulus, BitStream stream, int count, int[] out) {
    if (count >= LONG_STREAM
        && code.isTabulated()
        && Integer.bitCount(modulus) == 1
        && modulus <= 1 << Short.SIZE
        && stream.end() <= MOST_BITS_FOR_PAIRS * count) {
      finish(stream, lanes.decode(stream, count, out, true), count, out);
    } else {
      values(stream, count, out);
    }
    AngleGrid.wrap(out, count, modulus);
  }

  /** Decodes the rest one code after another. */
  private void finish(BitStream stream, Progress from, int count, int[] out) {
    resume(stream, from);
    while (done < count && position < stream.end()) {
      decodeOne();
      out[done - 1] = value;
    }
    checkEnd(stream, count);
  }

  private void resume(BitStream stream, Progress from) {
    bytes = stream.bytes();
    position = from.position();
    done = from.done();
    value = from.value();
  }

  private void decodeOne() {
    long entry = code.lookUp(window(bytes, position));
    position += length(entry);
    value += symbol(entry);
    done++;
  }

  private void checkEnd(BitStream stream, int count) {
    if (done != count || position != stream.end()) {
      String how = position < stream.end() ? "more" : "fewer";
      throw new MalformedException(
          "is damaged: it holds " + how + " than the " + count + " samples that ntod states");
    }
  }

  /** Gives what {@link #values} does, and is faster where the value seldom changes, as flags do. */
  public void changes(BitStream stream, int count, Changes changes) {
    resume(stream, Progress.NONE);
    while (done < count && position < stream.end()) {
      decodeOne();
      changes.setFrom(done - 1, value);
      if (code.zeroLength() > 0) {
        skipZeros(stream.end(), count);
      }
    }
    checkEnd(stream, count);
  }

  /** Passes the codes of 0, a whole window of them at a time. */
  private void skipZeros(int end, int count) {
    int zeroLength = code.zeroLength();
    int perWindow = BitStream.WINDOW_BITS / zeroLength;
    int stride = perWindow * zeroLength;
    long zeros = code.zeroRun();
    int position = this.position;
    int left = count - done;
    while (position < end) {
      int sameBits = Long.numberOfLeadingZeros(window(bytes, position) ^ zeros);
      if (sameBits < stride || left < perWindow) {
        int run = Math.min(sameBits / zeroLength, left);
        position += run * zeroLength;
        left -= run;
        break;
      }
      position += stride;
      left -= perWindow;
    }
    this.position = position;
    done = count - left;
  }
}
