package org.gainsmith.io;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.zip.CRC32C;

/** CRC-32C of arrays and texts, as {@link Hdf5Format#CHECKSUM_ATTRIBUTE} defines it. */
final class Checksum {
  private static final int BLOCK = 1024;

  private final CRC32C crc = new CRC32C();
  private final ByteBuffer buffer =
      ByteBuffer.allocate(BLOCK * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);

  private Checksum() {}

  static long of(Object data) {
    Checksum checksum = new Checksum();
    checksum.add(data);
    return checksum.crc.getValue();
  }

  private void add(Object data) {
    if (data instanceof Object[] rows) {
      for (Object row : rows) {
        add(row);
      }
    } else if (data instanceof String text) {
      crc.update(text.getBytes(StandardCharsets.UTF_8));
      crc.update(0);
    } else if (data instanceof byte[] bytes) {
      crc.update(bytes);
    } else if (data instanceof double[] a) {
      add(a.length, Double.BYTES, (from, n) -> buffer.asDoubleBuffer().put(a, from, n));
    } else if (data instanceof float[] a) {
      add(a.length, Float.BYTES, (from, n) -> buffer.asFloatBuffer().put(a, from, n));
    } else if (data instanceof long[] a) {
      add(a.length, Long.BYTES, (from, n) -> buffer.asLongBuffer().put(a, from, n));
    } else if (data instanceof int[] a) {
      add(a.length, Integer.BYTES, (from, n) -> buffer.asIntBuffer().put(a, from, n));
    } else {
      throw new IllegalArgumentException("cannot store a " + data.getClass().getSimpleName());
    }
  }

  private void add(int length, int width, Block block) {
    for (int from = 0; from < length; from += BLOCK) {
      int count = Math.min(BLOCK, length - from);
      block.copyToBuffer(from, count);
      crc.update(buffer.array(), 0, count * width);
    }
  }

  private interface Block {
    void copyToBuffer(int from, int count);
  }
}
