package org.gainsmith.tod;

import java.util.Arrays;

/** A reusable list of ranges of samples, from ≤ i &lt; to, which ascend and do not touch. */
public final class SampleRanges {
  /** The start and the end of each in turn. */
  private int[] edges = new int[64];

  private int used;

  void clear() {
    used = 0;
  }

  /** Adds a range that is not empty, and starts no earlier than the last one ends. */
  void add(int from, int to) {
    if (used > 0 && edges[used - 1] == from) {
      edges[used - 1] = to;
      return;
    }
    if (used == edges.length) {
      edges = Arrays.copyOf(edges, 2 * used);
    }
    edges[used++] = from;
    edges[used++] = to;
  }

  /** Sets {@code values[k]} to zero wherever a range holds the sample {@code first + k}. */
  public void erase(int first, int length, int[] values) {
    int end = first + length;
    for (int at = firstEndingAfter(first); at < used && edges[at] < end; at += 2) {
      Arrays.fill(
          values, Math.max(first, edges[at]) - first, Math.min(end, edges[at + 1]) - first, 0);
    }
  }

  /** The first sample from this one on that a range holds, or {@link Integer#MAX_VALUE}. */
  public int next(int sample) {
    int at = firstEndingAfter(sample);
    return at < used ? Math.max(sample, edges[at]) : Integer.MAX_VALUE;
  }

  /** The first sample from this one on that no range holds. */
  public int nextOutside(int sample) {
    int at = firstEndingAfter(sample);
    return at < used && edges[at] <= sample ? edges[at + 1] : sample;
  }

  private int firstEndingAfter(int sample) {
    int found = Arrays.binarySearch(edges, 0, used, sample);
    int edgesUpToSample = found >= 0 ? found + 1 : -found - 1;
    return edgesUpToSample & ~1;
  }
}
