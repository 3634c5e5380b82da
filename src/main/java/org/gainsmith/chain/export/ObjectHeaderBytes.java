package org.gainsmith.chain.export;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A dataset's object header as it lies in a file, of either version (HDF5 File Format Specification
 * 3.0, section IV.A). It is read in order to change how the dataset is stored, without moving
 * anything. Addresses take eight bytes.
 */
final class ObjectHeaderBytes {
  // The types of messages.
  private static final int NIL = 0x00;
  private static final int LAYOUT = 0x08;
  private static final int FILTERS = 0x0B;
  private static final int CONTINUATION = 0x10;
  private static final int REFERENCE_COUNT = 0x16;

  private static final int CONTIGUOUS_LAYOUT_BYTES = 18;
  private static final int SIGNATURE_BYTES = 4;
  private static final int CHECKSUM_BYTES = 4;

  /** One piece of the header. In version 2 each ends in its own checksum. */
  private record Block(long position, ByteBuffer bytes) {}

  /** A message's own header is at {@code start} of its block, and its content at {@code body}. */
  private record Message(Block block, int type, int start, int body, int size) {}

  private final List<Block> blocks = new ArrayList<>();
  private final List<Message> messages = new ArrayList<>();
  private final long base;
  private final boolean firstVersion;
  private final int messageHeaderBytes;

  private ObjectHeaderBytes(long base, boolean firstVersion, int messageHeaderBytes) {
    this.base = base;
    this.firstVersion = firstVersion;
    this.messageHeaderBytes = messageHeaderBytes;
  }

  static ObjectHeaderBytes read(FileChannel file, long base, long address) throws IOException {
    long position = base + address;
    ByteBuffer prefix = FileBytes.read(file, position, 40);
    if (prefix.get(0) == 1) {
      ObjectHeaderBytes header = new ObjectHeaderBytes(base, true, 8);
      header.readBlock(file, position, 16 + prefix.getInt(8), 16);
      return header;
    }
    int flags = prefix.get(5);
    boolean hasCreationOrder = (flags & 0x04) != 0;
    int attributeLimitBytes = (flags & 0x10) != 0 ? 4 : 0;
    int timeBytes = (flags & 0x20) != 0 ? 16 : 0;
    int sizeAt = 6 + timeBytes + attributeLimitBytes;
    int sizeBytes = 1 << (flags & 0x03);
    long size = prefix.getLong(sizeAt) & (-1L >>> (Long.SIZE - Byte.SIZE * sizeBytes));
    int first = sizeAt + sizeBytes;
    ObjectHeaderBytes header = new ObjectHeaderBytes(base, false, hasCreationOrder ? 6 : 4);
    header.readBlock(file, position, Math.toIntExact(first + size + CHECKSUM_BYTES), first);
    return header;
  }

  private void readBlock(FileChannel file, long position, int length, int first)
      throws IOException {
    ByteBuffer bytes = FileBytes.read(file, position, length);
    Block block = new Block(position, bytes);
    blocks.add(block);
    int end = firstVersion ? length : length - CHECKSUM_BYTES;
    for (int start = first; start + messageHeaderBytes <= end; ) {
      int type = Byte.toUnsignedInt(bytes.get(start));
      int size = Short.toUnsignedInt(bytes.getShort(start + (firstVersion ? 2 : 1)));
      int body = start + messageHeaderBytes;
      messages.add(new Message(block, type, start, body, size));
      if (type == CONTINUATION) {
        int next = Math.toIntExact(bytes.getLong(body + Long.BYTES));
        readBlock(file, base + bytes.getLong(body), next, firstVersion ? 0 : SIGNATURE_BYTES);
      }
      start = body + size;
    }
  }

  /** How many names the dataset has in the file. */
  int links() {
    if (firstVersion) {
      return blocks.get(0).bytes().getInt(4);
    }
    return ofType(REFERENCE_COUNT).stream()
        .mapToInt(count -> count.block().bytes().getInt(count.body() + 1))
        .findFirst()
        .orElse(1);
  }

  boolean hasRoomForContiguousLayout() {
    return ofType(LAYOUT).get(0).size() >= CONTIGUOUS_LAYOUT_BYTES;
  }

  /**
   * Points the dataset to plain, unfiltered numbers at this address, and writes the header back.
   */
  void makeContiguous(FileChannel file, long address, long length) throws IOException {
    Message layout = ofType(LAYOUT).get(0);
    byte[] contiguous = new Hdf5Bytes().u8(3, 1).u64(address, length).done();
    layout.block().bytes().put(layout.body(), Arrays.copyOf(contiguous, layout.size()));
    for (Message filters : ofType(FILTERS)) {
      int flagsAt = filters.start() + (firstVersion ? 4 : 3);
      filters.block().bytes().put(filters.start(), (byte) NIL).put(flagsAt, (byte) 0);
    }
    for (Block block : blocks) {
      ByteBuffer bytes = block.bytes();
      if (!firstVersion) {
        FileBytes.putChecksum(bytes, bytes.limit() - CHECKSUM_BYTES);
      }
      FileBytes.write(file, block.position(), bytes);
    }
  }

  private List<Message> ofType(int type) {
    return messages.stream().filter(message -> message.type() == type).toList();
  }
}
