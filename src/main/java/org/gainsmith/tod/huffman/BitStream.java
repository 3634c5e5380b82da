package org.gainsmith.tod.huffman;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.gainsmith.tod.MalformedException;

/**
 * A reusable buffer for one Huffman stream. Byte 0 counts the padding bits at the end; the codes
 * follow, most significant bit first. Positions are in bits from the start of byte 0.
 */
public final class BitStream {
  static final int START = 8;

  /** Bits of a {@link #window} that are sure to come from the stream. */
  static final int WINDOW_BITS = 57;

  /** Keeps positions within an int. */
  public static final int MAX_BYTES = 1 << 27;

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private byte[] bytes = new byte[0];
  private int length;
  private int end;

  /** Takes the remaining bytes of {@code stored}. */
  public BitStream load(ByteBuffer stored) {
    length = stored.remaining();
    // A window may start at the very end.
    if (bytes.length < length + 2 * Long.BYTES) {
      bytes = new byte[length + length / 4 + 2 * Long.BYTES];
    }
    stored.get(bytes, 0, length);
    end = 8 * length - bytes[0];
    if (bytes[0] < 0 || bytes[0] > 8 || end < START) {
      throw new MalformedException("does not start like a Huffman stream");
    }
    return this;
  }

  /** Becomes a copy of another stream. */
  public void copy(BitStream other) {
    load(ByteBuffer.wrap(other.bytes, 0, other.length));
  }

  /** Whether another stream holds the same bytes. */
  public boolean sameAs(BitStream other) {
    return Arrays.equals(bytes, 0, length, other.bytes, 0, other.length);
  }

  byte[] bytes() {
    return bytes;
  }

  /** The position after the last code. */
  int end() {
    return end;
  }

  /** The bits from {@code position} on, the first of them at the top. */
  static long window(byte[] bytes, int position) {
    return (long) LONGS.get(bytes, position >>> 3) << (position & 7);
  }
}
