package org.gainsmith.tod.files;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.zip.CRC32C;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.IoErrors;
import org.gainsmith.parallel.Communicator;

/**
 * Checksums of a band's files that ignore their names and dates, so that data can be moved or
 * copied. A small band is read whole; of a large one, each file's size and evenly spaced pieces.
 */
public final class ContentDigest {
  private static final long BAND_BYTES = 128L << 20;
  private static final int PIECES = 8;
  private static final int LEAST_PIECE_BYTES = 1024;

  private final long pieceBytes;
  private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16);

  public ContentDigest(int files) {
    pieceBytes = Math.max(LEAST_PIECE_BYTES, BAND_BYTES / PIECES / files);
  }

  /**
   * The checksum of each of a band's files. Every rank must call it; they share the reading.
   *
   * @param fileAt finds a file by its index, and may throw if it is absent
   */
  public static long[] ofAll(int files, IntFunction<Path> fileAt, Communicator ranks) {
    ContentDigest digest = new ContentDigest(files);
    double[] shared = new double[files];
    for (int i = 0; i < files; i++) {
      if ((long) i * ranks.size() / files == ranks.rank()) {
        try {
          shared[i] = (double) digest.of(fileAt.apply(i));
        } catch (BadInputException e) {
          shared[i] = -1;
        }
      }
    }
    ranks.sum(shared);
    long[] checksums = new long[files];
    // Every rank tries an unreadable file again, so that all stop with the same message.
    Arrays.setAll(checksums, i -> shared[i] < 0 ? digest.of(fileAt.apply(i)) : (long) shared[i]);
    return checksums;
  }

  /** A checksum from 0 to 2³² − 1. */
  public long of(Path file) {
    try (FileChannel channel = FileChannel.open(file)) {
      long size = channel.size();
      CRC32C checksum = new CRC32C();
      checksum.update(buffer.clear().putLong(size).flip());
      for (int piece = 0; piece < PIECES; piece++) {
        long at = size * piece / PIECES;
        long end = Math.min(size * (piece + 1) / PIECES, at + pieceBytes);
        while (at < end) {
          buffer.clear().limit((int) Math.min(buffer.capacity(), end - at));
          if (channel.read(buffer, at) < 0) {
            throw new BadInputException(file, "shrank while it was read");
          }
          at += buffer.position();
          checksum.update(buffer.flip());
        }
      }
      return checksum.getValue();
    } catch (IOException e) {
      throw new BadInputException(file, IoErrors.reason(e), e);
    }
  }
}
