package org.gainsmith.tod.files;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import java.util.Arrays;

/**
 * A read-only file that serves small reads from the pages it has read lately. jhdf reads a PID's
 * headers in some four hundred pieces of a few bytes, each of which would be a system call.
 */
final class HeaderBuffer implements SeekableByteChannel {
  private static final int PAGE_BYTES = 4096;
  private static final int PAGES = 31;

  private final FileChannel file;
  private final long size;
  private final byte[][] pages = new byte[PAGES][PAGE_BYTES];
  private final long[] pageStarts = new long[PAGES];
  private long position;

  HeaderBuffer(FileChannel file) throws IOException {
    this.file = file;
    size = file.size();
    Arrays.fill(pageStarts, -1);
  }

  @Override
  public int read(ByteBuffer into) throws IOException {
    if (position >= size) {
      return -1;
    }
    int length = (int) Math.min(into.remaining(), size - position);
    if (length > PAGE_BYTES) {
      readFully(into.slice(into.position(), length), position);
      into.position(into.position() + length);
      position += length;
      return length;
    }
    for (long end = position + length; position < end; ) {
      int offset = (int) (position % PAGE_BYTES);
      int piece = (int) Math.min(end - position, PAGE_BYTES - offset);
      into.put(page(position - offset), offset, piece);
      position += piece;
    }
    return length;
  }

  private byte[] page(long start) throws IOException {
    int slot = (int) (start / PAGE_BYTES % PAGES);
    if (pageStarts[slot] != start) {
      pageStarts[slot] = -1;
      readFully(ByteBuffer.wrap(pages[slot], 0, (int) Math.min(PAGE_BYTES, size - start)), start);
      pageStarts[slot] = start;
    }
    return pages[slot];
  }

  private void readFully(ByteBuffer empty, long start) throws IOException {
    while (empty.hasRemaining()) {
      if (file.read(empty, start + empty.position()) < 0) {
        throw new IOException("became shorter while it was being read");
      }
    }
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public SeekableByteChannel position(long newPosition) {
    if (newPosition < 0) {
      throw new IllegalArgumentException("negative position " + newPosition);
    }
    position = newPosition;
    return this;
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public int write(ByteBuffer source) {
    throw new NonWritableChannelException();
  }

  @Override
  public SeekableByteChannel truncate(long newSize) {
    throw new NonWritableChannelException();
  }

  @Override
  public boolean isOpen() {
    return file.isOpen();
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
