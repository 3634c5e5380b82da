package org.gainsmith.tod.commander;

import org.gainsmith.tod.Samples;
import org.gainsmith.tod.huffman.BitStream;

/**
 * The pixel stream that was decoded last. The two detectors of a horn often have the same one, and
 * its pixels are then still in the buffer that they share.
 */
final class LastPixels {
  private final BitStream stream = new BitStream();
  private Object key = new Object();

  /** Must be called whenever the code or the number of samples changes. */
  void forget() {
    key = new Object();
  }

  /** Notes that the samples now hold the pixels of this stream. */
  void note(BitStream decoded, Samples samples) {
    stream.copy(decoded);
    key = samples.pixelsKey();
  }

  /** Returns whether the samples hold this stream's pixels again, since they did before. */
  boolean restore(BitStream next, Samples samples) {
    return next.sameAs(stream) && samples.restorePixels(key);
  }
}
