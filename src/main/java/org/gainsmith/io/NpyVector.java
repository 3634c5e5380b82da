package org.gainsmith.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads a list of numbers from a NumPy {@code .npy} file: six magic bytes, two of the version, the
 * header's length, the header as a Python dictionary, and the values.
 */
public final class NpyVector {
  private static final String MAGIC = "\u0093NUMPY";
  private static final long MAX_BYTES = 1L << 27;
  private static final Pattern TYPE = Pattern.compile("'descr': *'([<>|=])([iu][1248]|f[48])'");
  private static final Pattern SHAPE = Pattern.compile("'shape': *\\(([\\d, ]*)\\)");

  private NpyVector() {}

  /** Whether the file begins as a NumPy array does, whatever its name. */
  public static boolean isNpy(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(MAGIC.length()), StandardCharsets.ISO_8859_1).equals(MAGIC);
    } catch (IOException e) {
      throw new BadInputException(file, IoErrors.reason(e), e);
    }
  }

  /** The values of an array of integers or floats that has at most one axis longer than 1. */
  public static double[] read(Path file) {
    ByteBuffer bytes = load(file).order(ByteOrder.LITTLE_ENDIAN);
    String header = header(file, bytes);
    Matcher type = TYPE.matcher(header);
    if (!type.find()) {
      throw new BadInputException(
          file,
          header.contains("b1'")
              ? "holds True and False, like a mask; save the numbers themselves"
              : "is not a plain array of integers or floats");
    }
    bytes.order(type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    double length = length(file, header);
    String code = type.group(2);
    if (length * (code.charAt(1) - '0') != bytes.remaining()) {
      throw new BadInputException(file, "is truncated, or holds more than one array");
    }
    double[] values = new double[(int) length];
    Arrays.setAll(values, i -> next(bytes, code));
    return values;
  }

  private static ByteBuffer load(Path file) {
    try {
      if (Files.size(file) > MAX_BYTES) {
        throw new BadInputException(file, "is over 128 MiB, too large for a list");
      }
      return ByteBuffer.wrap(Files.readAllBytes(file));
    } catch (IOException e) {
      throw new BadInputException(file, IoErrors.reason(e), e);
    }
  }

  private static String header(Path file, ByteBuffer bytes) {
    int length = -1;
    if (bytes.limit() >= 12) {
      boolean firstVersion = bytes.get(MAGIC.length()) == 1;
      bytes.position(MAGIC.length() + 2);
      length = firstVersion ? Short.toUnsignedInt(bytes.getShort()) : bytes.getInt();
    }
    if (length < 0 || length > bytes.remaining()) {
      throw new BadInputException(file, "is truncated");
    }
    byte[] text = new byte[length];
    bytes.get(text);
    return new String(text, StandardCharsets.ISO_8859_1);
  }

  private static double length(Path file, String header) {
    Matcher shape = SHAPE.matcher(header);
    if (!shape.find()) {
      throw new BadInputException(file, "is damaged: its header gives no shape");
    }
    double[] axes =
        Pattern.compile("\\d+")
            .matcher(shape.group(1))
            .results()
            .mapToDouble(axis -> Double.parseDouble(axis.group()))
            .toArray();
    if (Arrays.stream(axes).filter(axis -> axis > 1).count() > 1) {
      throw new BadInputException(file, "has the shape (" + shape.group(1) + "); save one column");
    }
    return Arrays.stream(axes).reduce(1, (a, b) -> a * b);
  }

  private static double next(ByteBuffer bytes, String code) {
    return switch (code) {
      case "i1" -> bytes.get();
      case "u1" -> Byte.toUnsignedInt(bytes.get());
      case "i2" -> bytes.getShort();
      case "u2" -> Short.toUnsignedInt(bytes.getShort());
      case "i4" -> bytes.getInt();
      case "u4" -> (double) Integer.toUnsignedLong(bytes.getInt());
      case "f4" -> bytes.getFloat();
      case "f8" -> bytes.getDouble();
      default -> (double) bytes.getLong();
    };
  }
}
