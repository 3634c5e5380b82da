package org.gainsmith.tod.huffman;

import java.util.Arrays;
import org.gainsmith.tod.MalformedException;

/**
 * One of Commander's Huffman codes, as look-up tables that are reused from PID to PID.
 *
 * <p>With S symbols, nodes 1 to S are the leaves and 2S − 1 is the root. From node k, bit 0 leads
 * to {@code tree[k − S]} and bit 1 to {@code tree[k − 1]}.
 *
 * <p>A code's first bits index a table that stays in the cache. Longer codes, which pixel steps
 * near the poles have, are linked from there to further small tables.
 */
final class HuffmanCode {

  private static final int FIRST_BITS = 13;
  private static final int FURTHER_BITS = 6;

  /**
   * A symbol's index and its code's length; or where a further table starts, and minus its bits.
   */
  private long[] table = new long[2 << FIRST_BITS];

  private int used;
  private int[] tree = {1};
  private int[] symbols = {0};
  private int[] heights = new int[0];
  private long zeroCode;
  private int zeroLength;

  /** Becomes the code with this tree and these symbols, which are taken modulo 2³². */
  void set(int[] tree, int[] symbols) {
    if (symbols.length == 0 || tree.length != 2 * symbols.length - 1 || tree[0] != tree.length) {
      throw new MalformedException("is not a Huffman tree for " + symbols.length + " symbols");
    }
    this.tree = tree;
    this.symbols = symbols;
    used = 1 << FIRST_BITS;
    zeroLength = 0;
    if (symbols.length == 1) {
      // The root is a leaf, and each sample is written as one bit.
      Arrays.fill(table, entry(0, 1));
      zeroCode = 0;
      zeroLength = symbols[0] == 0 ? 1 : 0;
      return;
    }
    if (heights.length <= tree.length) {
      heights = new int[2 * tree.length];
    }
    Arrays.fill(heights, 0, tree.length + 1, -1);
    measure(tree[0], 0, 0);
    fill(tree[0], 0, 0, FIRST_BITS);
  }

  /** Checks the tree below a node, notes the code of 0, and returns the depth of the last leaf. */
  private int measure(int node, int depth, long code) {
    if (node < 1 || node > tree.length || heights[node] >= 0 || depth > BitStream.WINDOW_BITS) {
      throw new MalformedException("is not a valid Huffman tree");
    }
    heights[node] = 0;
    if (node > symbols.length) {
      int left = measure(child(node, 0), depth + 1, 2 * code);
      heights[node] = 1 + Math.max(left, measure(child(node, 1), depth + 1, 2 * code + 1));
    } else if (symbols[node - 1] == 0) {
      zeroCode = code;
      zeroLength = depth;
    }
    return heights[node];
  }

  private int child(int node, int bit) {
    return tree[bit == 0 ? node - symbols.length : node - 1];
  }

  /** Fills the 2^bits entries from {@code at} on with the codes below a node. */
  private void fill(int node, int depth, int at, int bits) {
    if (node <= symbols.length) {
      Arrays.fill(table, at, at + (1 << bits), entry(node - 1, depth));
    } else if (bits > 0) {
      fill(child(node, 0), depth + 1, at, bits - 1);
      fill(child(node, 1), depth + 1, at + (1 << (bits - 1)), bits - 1);
    } else {
      int moreBits = Math.min(heights[node], FURTHER_BITS);
      int start = used;
      used += 1 << moreBits;
      if (table.length < used) {
        table = Arrays.copyOf(table, 2 * used);
      }
      table[at] = entry(start, -moreBits);
      fill(node, depth, start, moreBits);
    }
  }

  private static long entry(int index, int length) {
    return ((long) index << 32) | Integer.toUnsignedLong(length);
  }

  /** Decodes the code at the top of a window; see {@link #index} and {@link #length}. */
  long lookUp(long window) {
    long entry = table[(int) (window >>> -FIRST_BITS)];
    return length(entry) > 0 ? entry : lookFurther(entry, window << FIRST_BITS);
  }

  private long lookFurther(long link, long rest) {
    // A long's shift count is taken modulo 64, so a shift by −n leaves the top n bits.
    long entry = table[index(link) + (int) (rest >>> length(link))];
    return length(entry) > 0 ? entry : lookFurther(entry, rest << -length(link));
  }

  int[] symbols() {
    return symbols;
  }

  /** Where an entry's symbol stands in {@link #symbols}. */
  static int index(long entry) {
    return (int) (entry >> 32);
  }

  static int length(long entry) {
    return (int) entry;
  }

  /** Bits in the longest code. */
  int longest() {
    return symbols.length == 1 ? 1 : heights[tree[0]];
  }

  /** Bits in the code of the symbol 0, or zero if there is no such symbol. */
  int zeroLength() {
    return zeroLength;
  }

  /** A window that holds nothing but the code of 0, over and over. */
  long zeroRun() {
    long run = 0;
    for (int at = 0; zeroLength > 0 && at < 64; at += zeroLength) {
      run |= zeroCode << (64 - zeroLength) >>> at;
    }
    return run;
  }
}
