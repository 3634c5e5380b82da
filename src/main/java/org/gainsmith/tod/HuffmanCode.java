package org.gainsmith.tod;

import java.util.Arrays;

/**
 * One of Commander's Huffman codes, as look-up tables that are reused from PID to PID.
 *
 * <p>With S symbols, nodes 1 to S are the leaves and 2S − 1 is the root. From node k, bit 0 leads
 * to {@code tree[k − S]} and bit 1 to {@code tree[k − 1]}.
 *
 * <p>A third of LFI's pixel steps have codes of 14 bits or more, too many for a slow path and too
 * long for one table that stays in the cache. So every look-up takes two steps, with no branch: the
 * first bits choose a table that is just deep enough for the codes that start with them.
 */
final class HuffmanCode {
  /** The longest code that {@link #lookUp} resolves. */
  static final int TABLE_BITS = 19;

  static final int FIRST_BITS = 11;

  /** By a code's first bits: where its second table starts, times 64, plus a shift. */
  private final int[] first = new int[1 << FIRST_BITS];

  /** The symbol in the upper half and its code's length in the lower; zero for a longer code. */
  private long[] second = new long[1 << FIRST_BITS];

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
    used = 0;
    zeroLength = 0;
    if (symbols.length == 1) {
      // The root is a leaf, and each sample is written as one bit.
      Arrays.fill(first, 63);
      second[0] = entry(symbols[0], 1);
      zeroCode = 0;
      zeroLength = symbols[0] == 0 ? 1 : 0;
      return;
    }
    if (heights.length <= tree.length) {
      heights = new int[2 * tree.length];
    }
    Arrays.fill(heights, 0, tree.length + 1, -1);
    measure(tree[0], 0, 0);
    fillFirst(tree[0], 0, 0);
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

  private void fillFirst(int node, int depth, int code) {
    if (node > symbols.length && depth < FIRST_BITS) {
      fillFirst(child(node, 0), depth + 1, 2 * code);
      fillFirst(child(node, 1), depth + 1, 2 * code + 1);
      return;
    }
    int bits = Math.min(heights[node], TABLE_BITS - FIRST_BITS);
    if (second.length < used + (1 << bits)) {
      second = Arrays.copyOf(second, 2 * second.length);
    }
    int free = FIRST_BITS - depth;
    Arrays.fill(first, code << free, (code + 1) << free, (used << 6) | (63 - bits));
    fillSecond(node, depth, used, bits);
    used += 1 << bits;
  }

  private void fillSecond(int node, int depth, int at, int bits) {
    if (node <= symbols.length) {
      Arrays.fill(second, at, at + (1 << bits), entry(symbols[node - 1], depth));
    } else if (bits == 0) {
      second[at] = 0;
    } else {
      fillSecond(child(node, 0), depth + 1, at, bits - 1);
      fillSecond(child(node, 1), depth + 1, at + (1 << (bits - 1)), bits - 1);
    }
  }

  private static long entry(int symbol, int length) {
    return ((long) symbol << 32) | length;
  }

  /** Decodes the code at the top of a window; see {@link #symbol} and {@link #length}. */
  long lookUp(long window) {
    int table = first[(int) (window >>> (64 - FIRST_BITS))];
    // A long's shift count is taken modulo 64, and the extra 1 lets it leave no bits at all.
    long entry = second[(table >>> 6) + (int) (window << FIRST_BITS >>> 1 >>> table)];
    return entry != 0 ? entry : walk(window);
  }

  private long walk(long window) {
    int node = tree[0];
    int depth = 0;
    for (; node > symbols.length; depth++) {
      node = child(node, (int) (window << depth >>> 63));
    }
    return entry(symbols[node - 1], depth);
  }

  static int symbol(long entry) {
    return (int) (entry >> 32);
  }

  static int length(long entry) {
    return (int) entry;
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
