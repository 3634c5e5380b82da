package org.gainsmith.tod.huffman;

import static org.gainsmith.tod.huffman.HuffmanCode.length;
import static org.gainsmith.tod.huffman.HuffmanCode.symbol;

import java.util.Arrays;

/**
 * A table that decodes two short codes at once, modulo 2¹⁶, which is enough for angles. An entry is
 * second symbol·2⁴⁸ + sum of both·2³² + their length, or zero if they are too long.
 */
final class CodePairs {
  static final int BITS = 12;

  private final HuffmanCode code;
  private final long[] entries = new long[1 << BITS];
  private boolean tabulated;

  CodePairs(HuffmanCode code) {
    this.code = code;
  }

  /** Must be called whenever the code changes. */
  void forgetCode() {
    tabulated = false;
  }

  long[] entries() {
    if (!tabulated) {
      tabulate();
      tabulated = true;
    }
    return entries;
  }

  private void tabulate() {
    for (int prefix = 0; prefix < entries.length; ) {
      long entry = lookUp(code.entries(), (long) prefix << -BITS);
      int end = prefix + (1 << Math.max(0, BITS - length(entry)));
      Arrays.fill(entries, prefix, end, length(entry) <= BITS ? entry : 0);
      prefix = end;
    }
  }

  /** The entry for the two codes at the top of a window, however long they are. */
  static long lookUp(long[] codeEntries, long window) {
    long first = HuffmanCode.lookUp(codeEntries, window);
    long second = HuffmanCode.lookUp(codeEntries, window << first);
    int symbols = (symbol(second) << Short.SIZE) | (char) (symbol(first) + symbol(second));
    return ((long) symbols << Integer.SIZE) | length(first + second);
  }

  static int second(long entry) {
    return (int) (entry >>> -Short.SIZE);
  }
}
