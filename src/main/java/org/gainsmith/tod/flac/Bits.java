package org.gainsmith.tod.flac;

import org.gainsmith.tod.MalformedException;

/** Reads numbers of any width from bytes, highest bit first. */
final class Bits {
  private final byte[] bytes;
  private int next;

  /** The bits fetched and not yet read, at the top; the rest are zero. */
  private long window;

  private int held;

  Bits(byte[] bytes, int firstByte) {
    this.bytes = bytes;
    next = firstByte;
  }

  /** The number in the next 0 to 56 bits. */
  long unsigned(int width) {
    return width == 0 ? 0 : take(width) >>> (Long.SIZE - width);
  }

  /** The same in two's complement. */
  long signed(int width) {
    return width == 0 ? 0 : take(width) >> (Long.SIZE - width);
  }

  /** A field of up to 31 bits. */
  int field(int width) {
    return (int) unsigned(width);
  }

  /** Counts the zeros before the next one, and passes that. */
  long unary() {
    long zeros = 0;
    while (window == 0) {
      zeros += held;
      held = 0;
      fetch(1);
    }
    int more = Long.numberOfLeadingZeros(window);
    window = window << more << 1;
    held -= more + 1;
    return zeros + more;
  }

  /** Passes what is left of a byte that was begun, and returns the index of the next. */
  int align() {
    unsigned(held % Byte.SIZE);
    return next - held / Byte.SIZE;
  }

  private long take(int width) {
    if (held < width) {
      fetch(width);
    }
    long top = window;
    window <<= width;
    held -= width;
    return top;
  }

  private void fetch(int needed) {
    for (; held <= Long.SIZE - Byte.SIZE && next < bytes.length; held += Byte.SIZE) {
      window |= Byte.toUnsignedLong(bytes[next++]) << (Long.SIZE - Byte.SIZE - held);
    }
    if (held < needed) {
      throw new MalformedException("has a FLAC stream that ends too soon");
    }
  }
}
