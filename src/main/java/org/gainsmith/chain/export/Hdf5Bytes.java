package org.gainsmith.chain.export;

import io.jhdf.checksum.ChecksumUtils;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * Encodes the few structures of the HDF5 File Format Specification (version 3.0) that {@link
 * StreamedHdf5} needs. Numbers are little-endian, and addresses take eight bytes.
 */
final class Hdf5Bytes {
  static final int SUPERBLOCK_BYTES = 48;
  private static final long UNDEFINED = -1;
  private static final int MIN_HEAP_BYTES = 4096;

  /** The types of stored elements. */
  enum ElementType {
    INT8(1),
    INT32(4),
    INT64(8),
    FLOAT64(8),
    /** Variable-length UTF-8, kept in the global heap. */
    TEXT(16),
    /** A variable-length list of object references, kept in the global heap. */
    REFERENCES(16);

    final int bytes;

    ElementType(int bytes) {
      this.bytes = bytes;
    }

    byte[] encoded() {
      Hdf5Bytes out = new Hdf5Bytes();
      return switch (this) {
        case INT8, INT32, INT64 -> out.u8(0x10, 0x08, 0, 0).u32(bytes).u16(0, 8L * bytes).done();
        case FLOAT64 ->
            out.u8(0x11, 0x20, 63, 0).u32(8).u16(0, 64).u8(52, 11, 0, 52).u32(1023).done();
        case TEXT -> out.u8(0x19, 1, 1, 0).u32(16).u8(0x10, 0, 0, 0).u32(1).u16(0, 8).done();
        case REFERENCES -> out.u8(0x19, 0, 0, 0).u32(16).u8(0x17, 0, 0, 0).u32(8).done();
      };
    }
  }

  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

  static byte[] superblock(long endOfFile, long rootAddress) {
    Hdf5Bytes out = new Hdf5Bytes().u8(0x89).add(utf8("HDF\r\n\u001a\n")).u8(2, 8, 8, 0);
    return out.u64(0, UNDEFINED, endOfFile, rootAddress).withChecksum();
  }

  static byte[] objectHeader(byte[] messages) {
    Hdf5Bytes out = new Hdf5Bytes().add(utf8("OHDR")).u8(2, 2);
    return out.u32(messages.length).add(messages).withChecksum();
  }

  /** A global heap collection, whose objects are numbered from 1. */
  static byte[] heap(List<byte[]> objects) {
    Hdf5Bytes body = new Hdf5Bytes();
    for (int i = 0; i < objects.size(); i++) {
      byte[] object = objects.get(i);
      body.u16(i + 1, 0).u32(0).u64(object.length).add(object).add(new byte[-object.length & 7]);
    }
    int free = Math.max(16, MIN_HEAP_BYTES - 16 - body.size());
    body.u64(0, free).add(new byte[free - 16]);
    Hdf5Bytes out = new Hdf5Bytes().add(utf8("GCOL")).u8(1, 0, 0, 0);
    return out.u64(16L + body.size()).add(body.done()).done();
  }

  /** The type of an ASCII text of this many bytes, its closing NUL included. */
  static byte[] fixedText(int length) {
    return new Hdf5Bytes().u8(0x13, 0, 0, 0).u32(length).done();
  }

  static byte[] utf8(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  /** Adds the messages that make an object a group with its links in its header. */
  Hdf5Bytes group() {
    message(0x02, new Hdf5Bytes().u8(0, 0).u64(UNDEFINED, UNDEFINED));
    return message(0x0A, new Hdf5Bytes().u8(0, 0));
  }

  Hdf5Bytes link(String name, long address) {
    byte[] text = utf8(name);
    return message(0x06, new Hdf5Bytes().u8(1, 0x11, 1).u16(text.length).add(text).u64(address));
  }

  /** Adds the messages that make an object a contiguous dataset. */
  Hdf5Bytes dataset(ElementType type, long[] shape, long address, long size) {
    message(0x01, new Hdf5Bytes().add(dataspace(shape)));
    message(0x03, new Hdf5Bytes().add(type.encoded()));
    message(0x05, new Hdf5Bytes().u8(3, 0x09));
    return message(0x08, new Hdf5Bytes().u8(3, 1).u64(address, size));
  }

  Hdf5Bytes attribute(String name, byte[] type, long[] shape, byte[] value) {
    byte[] key = utf8(name + "\0");
    byte[] space = dataspace(shape);
    Hdf5Bytes out = new Hdf5Bytes().u8(3, 0).u16(key.length, type.length, space.length).u8(0);
    return message(0x0C, out.add(key).add(type).add(space).add(value));
  }

  Hdf5Bytes referenceCount(int links) {
    return message(0x16, new Hdf5Bytes().u8(0).u32(links));
  }

  private static byte[] dataspace(long[] shape) {
    return new Hdf5Bytes().u8(2, shape.length, 0, shape.length == 0 ? 0 : 1).u64(shape).done();
  }

  private Hdf5Bytes message(int type, Hdf5Bytes body) {
    return u8(type).u16(body.size()).u8(0).add(body.done());
  }

  Hdf5Bytes u8(long... values) {
    return numbers(1, values);
  }

  Hdf5Bytes u16(long... values) {
    return numbers(2, values);
  }

  Hdf5Bytes u32(long... values) {
    return numbers(4, values);
  }

  Hdf5Bytes u64(long... values) {
    return numbers(8, values);
  }

  private Hdf5Bytes numbers(int width, long[] values) {
    for (long value : values) {
      if (width == 2 && value > 0xFFFF) {
        throw new IllegalArgumentException(value + " is past an HDF5 limit of 65,535");
      }
      for (int i = 0; i < width; i++) {
        bytes.write((int) (value >> (8 * i)));
      }
    }
    return this;
  }

  Hdf5Bytes add(byte[] more) {
    bytes.writeBytes(more);
    return this;
  }

  int size() {
    return bytes.size();
  }

  byte[] done() {
    return bytes.toByteArray();
  }

  private byte[] withChecksum() {
    return u32(ChecksumUtils.checksum(done())).done();
  }
}
