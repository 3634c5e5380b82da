package org.gainsmith.reduction;

/** The good samples of some consecutive blocks, block after block. */
final class Batch {
  /** Their numbers in the PID. */
  final int[] samples;

  /** Their pixels' rows in the {@link PixelTable}. */
  final int[] rows;

  int firstBlock;
  int endBlock;

  Batch(int capacity) {
    samples = new int[capacity];
    rows = new int[capacity];
  }
}
