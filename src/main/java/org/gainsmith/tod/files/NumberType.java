package org.gainsmith.tod.files;

import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.EnumDataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.util.Optional;

/** How a dataset stores its numbers, and their conversion to doubles and ints. */
public record NumberType(boolean floating, boolean signed, int bytes) {
  static Optional<NumberType> of(DataType type) {
    int bytes = type.getSize();
    if (type instanceof FloatingPoint && (bytes == 4 || bytes == 8)) {
      return Optional.of(new NumberType(true, true, bytes));
    }
    // h5py stores booleans as an enumeration.
    if ((type instanceof FixedPoint || type instanceof EnumDataType)
        && Integer.bitCount(bytes) == 1
        && bytes <= 8) {
      boolean signed = type instanceof FixedPoint fixed && fixed.isSigned();
      return Optional.of(new NumberType(false, signed, bytes));
    }
    return Optional.empty();
  }

  public void toDoubles(ByteBuffer stored, int count, double[] out) {
    if (isSingle()) {
      widen(stored.asFloatBuffer(), count, out);
    } else if (floating) {
      stored.asDoubleBuffer().get(out, 0, count);
    } else {
      for (int i = 0; i < count; i++) {
        out[i] = whole(stored, i);
      }
    }
  }

  boolean isSingle() {
    return floating && bytes == 4;
  }

  /** Copying batches into an array is faster than reading each number from the buffer. */
  private static void widen(FloatBuffer stored, int count, double[] out) {
    float[] batch = new float[Math.min(count, 1024)];
    for (int first = 0; first < count; first += batch.length) {
      int length = Math.min(batch.length, count - first);
      stored.get(batch, 0, length);
      widen(batch, length, out, first);
    }
  }

  private static void widen(float[] values, int count, double[] out, int at) {
    for (int i = 0; i < count; i++) {
      out[at + i] = values[i];
    }
  }

  /** Converts modulo 2³², which is what flags and their differences need. */
  public void toInts(ByteBuffer stored, int count, int[] out) {
    if (!floating && bytes == 4) {
      stored.asIntBuffer().get(out, 0, count);
    } else {
      for (int i = 0; i < count; i++) {
        out[i] = (int) whole(stored, i);
      }
    }
  }

  private long whole(ByteBuffer stored, int i) {
    if (floating) {
      return (long) (bytes == 4 ? stored.getFloat(4 * i) : stored.getDouble(8 * i));
    }
    return switch (bytes) {
      case 1 -> signed ? stored.get(i) : Byte.toUnsignedLong(stored.get(i));
      case 2 -> signed ? stored.getShort(2 * i) : Short.toUnsignedLong(stored.getShort(2 * i));
      case 4 -> signed ? stored.getInt(4 * i) : Integer.toUnsignedLong(stored.getInt(4 * i));
      default -> stored.getLong(8 * i);
    };
  }
}
