package org.gainsmith.chain.export;

import io.jhdf.checksum.ChecksumUtils;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;

/** Reads and writes whole ranges of a file, which a channel may do in pieces. */
final class FileBytes {
  private FileBytes() {}

  /** The buffer is little-endian, as HDF5's own structures are. */
  static ByteBuffer read(FileChannel file, long position, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    while (bytes.hasRemaining()) {
      if (file.read(bytes, position + bytes.position()) < 0) {
        throw new EOFException("it ends too early");
      }
    }
    return bytes.rewind();
  }

  /** Puts HDF5's checksum of the first {@code length} bytes right after them. */
  static void putChecksum(ByteBuffer bytes, int length) {
    byte[] covered = new byte[length];
    bytes.get(0, covered).putInt(length, ChecksumUtils.checksum(covered));
  }

  /** Writes a buffer whose position is 0. */
  static void write(FileChannel file, long position, ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      file.write(bytes, position + bytes.position());
    }
  }
}
