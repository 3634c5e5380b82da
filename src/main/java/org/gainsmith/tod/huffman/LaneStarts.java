package org.gainsmith.tod.huffman;

import static org.gainsmith.tod.huffman.BitStream.window;
import static org.gainsmith.tod.huffman.HuffmanCode.length;

/**
 * Cuts a stream into lanes that are decoded side by side. A code's place is known only once the
 * code before it has been looked up, so a single chain of them leaves the processor waiting.
 *
 * <p>A lane that starts in the middle of a code reads nonsense, but soon falls into step with the
 * true codes. That must not be assumed: a lane counts only if the one before ends on its first bit.
 */
final class LaneStarts {
  static final int LANES = 4;

  /** Codes that a lane skips, to fall into step. */
  private static final int SKIPPED_CODES = 512;

  private LaneStarts() {}

  /** Each lane's first bit, and then the stream's end. */
  static int[] of(BitStream stream, HuffmanCode code) {
    int[] starts = new int[LANES + 1];
    for (int lane = 0; lane < LANES; lane++) {
      starts[lane] = BitStream.START + (stream.end() - BitStream.START) / LANES * lane;
    }
    starts[LANES] = stream.end();
    for (int i = 0; i < SKIPPED_CODES; i++) {
      for (int lane = 1; lane < LANES; lane++) {
        int next = starts[lane] + length(code.lookUp(window(stream.bytes(), starts[lane])));
        starts[lane] = Math.min(next, stream.end());
      }
    }
    return starts;
  }
}
