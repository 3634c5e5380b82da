package org.gainsmith.report.plot;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.zip.CRC32;
import java.util.zip.DeflaterOutputStream;

/** Encodes an indexed image without java.desktop, which a compute node's Java may lack. */
public final class Png {
  private static final long SIGNATURE = 0x89504E470D0A1A0AL;

  private Png() {}

  /** Rows of indices into a palette of 0xRRGGBB colours, of which the first is transparent. */
  public static String dataUri(byte[][] rows, int[] palette) {
    ByteArrayOutputStream png = new ByteArrayOutputStream();
    png.writeBytes(ByteBuffer.allocate(8).putLong(SIGNATURE).array());
    ByteBuffer header = ByteBuffer.allocate(13).putInt(rows[0].length).putInt(rows.length);
    chunk(png, "IHDR", header.put((byte) 8).put((byte) 3).array());
    ByteBuffer colours = ByteBuffer.allocate(3 * palette.length);
    for (int colour : palette) {
      colours.put((byte) (colour >> 16)).putShort((short) colour);
    }
    chunk(png, "PLTE", colours.array());
    chunk(png, "tRNS", new byte[1]);
    chunk(png, "IDAT", compress(rows));
    chunk(png, "IEND", new byte[0]);
    return "data:image/png;base64," + Base64.getEncoder().encodeToString(png.toByteArray());
  }

  private static byte[] compress(byte[][] rows) {
    ByteArrayOutputStream compressed = new ByteArrayOutputStream();
    try (OutputStream out = new DeflaterOutputStream(compressed)) {
      for (byte[] row : rows) {
        out.write(0); // The row is not filtered.
        out.write(row);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return compressed.toByteArray();
  }

  private static void chunk(ByteArrayOutputStream png, String type, byte[] data) {
    ByteBuffer chunk = ByteBuffer.allocate(12 + data.length).putInt(data.length);
    chunk.put(type.getBytes(StandardCharsets.US_ASCII)).put(data);
    CRC32 crc = new CRC32();
    crc.update(chunk.array(), 4, 4 + data.length);
    png.writeBytes(chunk.putInt((int) crc.getValue()).array());
  }
}
