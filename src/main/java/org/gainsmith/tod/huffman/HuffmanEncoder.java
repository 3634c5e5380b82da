package org.gainsmith.tod.huffman;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;

/** Builds one Huffman code for several series and writes them as Commander's streams. */
public final class HuffmanEncoder {
  private final int[] symbols;
  private final long[] tree;
  private final long[] codes;
  private final int[] lengths;

  /** The code for the first values and the differences of these series. */
  public HuffmanEncoder(List<int[]> series) {
    Map<Integer, long[]> counts = new HashMap<>();
    for (int[] values : series) {
      int last = 0;
      long[] count = null;
      for (int i = 0; i < values.length; i++) {
        int step = step(values, i);
        if (count == null || step != last) {
          count = counts.computeIfAbsent(step, unused -> new long[1]);
          last = step;
        }
        count[0]++;
      }
    }
    if (counts.isEmpty()) {
      counts.put(0, new long[1]);
    }
    symbols = counts.keySet().stream().mapToInt(Integer::intValue).sorted().toArray();
    int root = 2 * symbols.length - 1;
    long[] weights = new long[root + 1];
    PriorityQueue<Integer> lightest =
        new PriorityQueue<>(
            Comparator.<Integer>comparingLong(node -> weights[node]).thenComparing(node -> node));
    counts.forEach((symbol, count) -> weights[leaf(symbol)] = count[0]);
    for (int node = 1; node <= symbols.length; node++) {
      lightest.add(node);
    }
    tree = new long[root];
    tree[0] = root;
    for (int node = symbols.length + 1; node <= root; node++) {
      int left = lightest.remove();
      int right = lightest.remove();
      tree[node - symbols.length] = left;
      tree[node - 1] = right;
      weights[node] = weights[left] + weights[right];
      lightest.add(node);
    }
    codes = new long[root + 1];
    lengths = new int[root + 1];
    lengths[root] = root == 1 ? 1 : 0;
    for (int node = root; node > symbols.length; node--) {
      for (int bit = 0; bit < 2; bit++) {
        int child = (int) tree[bit == 0 ? node - symbols.length : node - 1];
        codes[child] = 2 * codes[node] + bit;
        lengths[child] = lengths[node] + 1;
      }
    }
  }

  private static int step(int[] values, int i) {
    return i == 0 ? values[0] : values[i] - values[i - 1];
  }

  private int leaf(int symbol) {
    return Arrays.binarySearch(symbols, symbol) + 1;
  }

  /** Commander's {@code hufftree}. */
  public long[] tree() {
    return tree.clone();
  }

  /** Commander's {@code huffsymb}. */
  public long[] symbols() {
    return Arrays.stream(symbols).asLongStream().toArray();
  }

  /** The stream for one of the series that the code was built for. */
  public byte[] encode(int[] values) {
    int[] leaves = new int[values.length];
    long bits = 0;
    for (int i = 0; i < values.length; i++) {
      int step = step(values, i);
      leaves[i] = i > 0 && step == symbols[leaves[i - 1] - 1] ? leaves[i - 1] : leaf(step);
      bits += lengths[leaves[i]];
    }
    byte[] stream = new byte[Math.toIntExact(2 + bits / 8)];
    stream[0] = (byte) (8 - bits % 8);
    long pending = 0;
    int pendingBits = 0;
    int at = 1;
    for (int leaf : leaves) {
      pending = (pending << lengths[leaf]) | codes[leaf];
      for (pendingBits += lengths[leaf]; pendingBits >= 8; pendingBits -= 8) {
        stream[at++] = (byte) (pending >>> (pendingBits - 8));
      }
    }
    stream[at] = (byte) (pending << (8 - pendingBits));
    return stream;
  }
}
