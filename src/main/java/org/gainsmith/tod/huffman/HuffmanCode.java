package org.gainsmith.tod.huffman;

import java.util.Arrays;
import org.gainsmith.tod.MalformedException;

/**
 * One of Commander's Huffman codes, as look-up tables that are reused from PID to PID.
 *
 * <p>With S symbols, nodes 1 to S are the leaves and 2S − 1 is the root. From node k, bit 0 leads
 * to {@code tree[k − S]} and bit 1 to {@code tree[k − 1]}.
 *
 * <p>A code's first bits index a table, whose entries are symbol·2³² + length. The few longer
 * codes, which pixel steps near the poles have, are linked from there to a second table for each
 * prefix. A code too deep for that is read by walking the tree.
 */
final class HuffmanCode {
  private static final int PREFIX_BITS = 13;

  /** Two codes of this length fit one {@link BitStream#window}. */
  private static final int LONGEST_TABULATED = BitStream.WINDOW_BITS / 2;

  private static final int MOST_ENTRIES = 1 << 22;

  /**
   * A link holds where its table starts, less its prefix, and then minus the bits that index it.
   * The length is a power of two, so that masking an index saves the check of its bounds.
   */
  private long[] entries = new long[2 << PREFIX_BITS];

  private int used;
  private boolean tabulated;
  private int[] tree = {1};
  private int[] symbols = {0};
  private int[] heights = new int[0];
  private long zeroRun;
  private int zeroLength;

  /** Becomes the code with this tree and these symbols, which are taken modulo 2³². */
  void set(int[] tree, int[] symbols) {
    if (symbols.length == 0 || tree.length != 2 * symbols.length - 1 || tree[0] != tree.length) {
      throw new MalformedException("is not a Huffman tree for " + symbols.length + " symbols");
    }
    this.tree = tree;
    this.symbols = symbols;
    used = 1 << PREFIX_BITS;
    zeroLength = 0;
    if (symbols.length == 1) {
      // The root is a leaf, and each sample is written as one bit.
      Arrays.fill(entries, 0, used, entry(1, 1));
      tabulated = true;
      zeroRun = 0;
      zeroLength = symbols[0] == 0 ? 1 : 0;
      return;
    }
    if (heights.length <= tree.length) {
      heights = new int[2 * tree.length];
    }
    Arrays.fill(heights, 0, tree.length + 1, -1);
    tabulated = measure(tree[0], 0, 0) <= LONGEST_TABULATED && fill(tree[0], 0, 0, PREFIX_BITS);
  }

  /** Checks the tree below a node, notes the code of 0, and returns the depth of the last leaf. */
  private int measure(int node, int depth, long code) {
    if (node < 1 || node > tree.length || heights[node] >= 0 || depth > BitStream.WINDOW_BITS) {
      throw new MalformedException("is not a valid Huffman tree");
    }
    heights[node] = 0;
    if (!isLeaf(node)) {
      int left = measure(child(node, 0), depth + 1, 2 * code);
      heights[node] = 1 + Math.max(left, measure(child(node, 1), depth + 1, 2 * code + 1));
    } else if (symbols[node - 1] == 0) {
      zeroLength = depth;
      zeroRun = 0;
      for (int at = 0; at < Long.SIZE; at += depth) {
        zeroRun |= code << (Long.SIZE - depth) >>> at;
      }
    }
    return heights[node];
  }

  private boolean isLeaf(int node) {
    return node <= symbols.length;
  }

  private int child(int node, int bit) {
    return tree[bit == 0 ? node - symbols.length : node - 1];
  }

  /**
   * Fills the 2^bits entries from {@code at} on with the codes below a node.
   *
   * @return false if they need too many entries
   */
  private boolean fill(int node, int depth, int at, int bits) {
    if (isLeaf(node)) {
      Arrays.fill(entries, at, at + (1 << bits), entry(node, depth));
      return true;
    }
    if (bits > 0) {
      return fill(child(node, 0), depth + 1, at, bits - 1)
          && fill(child(node, 1), depth + 1, at + (1 << (bits - 1)), bits - 1);
    }
    int moreBits = heights[node];
    int start = used;
    used += 1 << moreBits;
    if (used > MOST_ENTRIES) {
      return false;
    }
    if (entries.length < used) {
      entries = Arrays.copyOf(entries, 2 * Integer.highestOneBit(used));
    }
    entries[at] =
        ((long) (start - (at << moreBits)) << Integer.SIZE)
            | Integer.toUnsignedLong(-(depth + moreBits));
    return fill(node, depth, start, moreBits);
  }

  private long entry(int leaf, int length) {
    return ((long) symbols[leaf - 1] << Integer.SIZE) | length;
  }

  /** Decodes the code at the top of a window; see {@link #symbol} and {@link #length}. */
  long lookUp(long window) {
    if (tabulated) {
      return lookUp(entries, window);
    }
    int node = tree[0];
    int depth = 0;
    for (; !isLeaf(node); depth++) {
      node = child(node, (int) (window << depth >>> (Long.SIZE - 1)));
    }
    return entry(node, depth);
  }

  /** The same from the entries of a code that {@link #isTabulated}. */
  static long lookUp(long[] entries, long window) {
    // A long's shift count is taken modulo 64, so a shift by −n leaves the top n bits.
    long entry = entries[(int) (window >>> -PREFIX_BITS) & (entries.length - 1)];
    return length(entry) > 0 ? entry : entries[symbol(entry) + (int) (window >>> length(entry))];
  }

  boolean isTabulated() {
    return tabulated;
  }

  long[] entries() {
    return entries;
  }

  static int symbol(long entry) {
    return (int) (entry >> Integer.SIZE);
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
    return zeroRun;
  }
}
