package org.gainsmith.tod.commander;

import org.gainsmith.tod.huffman.BitStream;
import org.gainsmith.tod.huffman.HuffmanDecoder;

/** The pixel stream that was decoded last. The two detectors of a horn often have the same one. */
final class LastPixels {
  private final BitStream stream = new BitStream();
  private int[] pixels = new int[0];
  private boolean known;

  /** Must be called whenever the code or the number of samples changes. */
  void forget() {
    known = false;
  }

  /** Equals {@link HuffmanDecoder#values}. */
  void decode(HuffmanDecoder decoder, BitStream next, int count, int[] out) {
    if (known && next.sameAs(stream)) {
      System.arraycopy(pixels, 0, out, 0, count);
      return;
    }
    decoder.values(next, count, out);
    if (pixels.length < count) {
      pixels = new int[count + count / 8];
    }
    System.arraycopy(out, 0, pixels, 0, count);
    stream.copy(next);
    known = true;
  }
}
