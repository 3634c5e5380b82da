package org.gainsmith.simulation;

import io.jhdf.ObjectHeader.ObjectHeaderV2;
import io.jhdf.WritableDatasetImpl;
import io.jhdf.api.WritableGroup;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.message.AttributeInfoMessage;
import io.jhdf.object.message.AttributeMessage;
import io.jhdf.object.message.DataLayoutMessage.ContiguousDataLayoutMessage;
import io.jhdf.object.message.DataSpace;
import io.jhdf.object.message.DataSpaceMessage;
import io.jhdf.object.message.DataTypeMessage;
import io.jhdf.object.message.FillValueMessage;
import io.jhdf.object.message.Message;
import io.jhdf.storage.HdfBackingStorage;
import io.jhdf.storage.HdfFileChannel;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/**
 * Huffman streams as Commander stores them, in the two HDF5 types that jhdf cannot write: one
 * stream is an opaque scalar, and several are an array of variable-length byte sequences.
 */
final class StreamDataset extends WritableDatasetImpl {
  private static final int HEAP_HEADER_BYTES = 16;
  private static final int LEAST_HEAP_BYTES = 4096;

  /** A sequence's length, the address of its heap and its index there. */
  private static final int REFERENCE_BYTES = 16;

  private final List<byte[]> streams;

  private StreamDataset(WritableGroup parent, String name, List<byte[]> streams) {
    // The placeholder gives the shape.
    super(streams.size() == 1 ? Byte.valueOf((byte) 0) : new byte[streams.size()], name, parent);
    this.streams = streams;
  }

  /** Adds streams that were written with the code of this number. */
  static void put(WritableGroup parent, String name, List<byte[]> streams, int code) {
    StreamDataset dataset = new StreamDataset(parent, name, streams);
    dataset.putAttribute("compression", "huffman");
    dataset.putAttribute("huffmanDictNumber", (long) code);
    parent.putDataset(name, dataset);
  }

  @Override
  public long write(HdfFileChannel channel, long position) {
    boolean opaque = streams.size() == 1;
    long size = opaque ? streams.get(0).length : (long) REFERENCE_BYTES * streams.size();
    long address = position + header(position, 0, size).remaining();
    ByteBuffer data = opaque ? ByteBuffer.wrap(streams.get(0)) : sequences(address + size);
    channel.position(position);
    for (ByteBuffer part : List.of(header(position, address, size), data)) {
      while (part.hasRemaining()) {
        channel.write(part);
      }
    }
    return address + data.limit();
  }

  private ByteBuffer header(long position, long address, long size) {
    List<Message> messages = new ArrayList<>();
    messages.add(DataTypeMessage.create(type()));
    messages.add(DataSpaceMessage.create(DataSpace.fromObject(getData())));
    messages.add(FillValueMessage.NO_FILL);
    messages.add(ContiguousDataLayoutMessage.create(address, size));
    messages.add(AttributeInfoMessage.create());
    getAttributes().forEach((key, value) -> messages.add(AttributeMessage.create(key, value)));
    return new ObjectHeaderV2(position, messages).toBuffer();
  }

  /** A datatype message is version and class, three bytes of flags, the size, and properties. */
  private DataType type() {
    ByteBuffer message = littleEndian(20);
    if (streams.size() == 1) {
      message.putInt(0x15).putInt(streams.get(0).length);
    } else {
      message.putInt(0x19).putInt(REFERENCE_BYTES);
      message.putInt(0x10).putInt(1).putShort((short) 0).putShort((short) 8);
    }
    return new EncodedType(message.flip());
  }

  /** The references to the streams, followed by the global heap that holds them. */
  private ByteBuffer sequences(long heapAddress) {
    int used = streams.stream().mapToInt(s -> HEAP_HEADER_BYTES + padded(s.length)).sum();
    int heapBytes = Math.max(LEAST_HEAP_BYTES, used + 2 * HEAP_HEADER_BYTES);
    ByteBuffer data = littleEndian(REFERENCE_BYTES * streams.size() + heapBytes);
    for (int i = 0; i < streams.size(); i++) {
      data.putInt(streams.get(i).length).putLong(heapAddress).putInt(i + 1);
    }
    data.put("GCOL".getBytes(StandardCharsets.US_ASCII)).putInt(1).putLong(heapBytes);
    for (int i = 0; i < streams.size(); i++) {
      byte[] stream = streams.get(i);
      data.putLong(i + 1L).putLong(stream.length).put(data.position(), stream);
      data.position(data.position() + padded(stream.length));
    }
    int free = data.remaining();
    return data.putLong(0).putLong(free).clear();
  }

  private static int padded(int bytes) {
    return (bytes + 7) & -8;
  }

  private static ByteBuffer littleEndian(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static final class EncodedType extends DataType {
    private final ByteBuffer message;

    EncodedType(ByteBuffer message) {
      super(message.duplicate().order(ByteOrder.LITTLE_ENDIAN));
      this.message = message;
    }

    @Override
    public ByteBuffer toBuffer() {
      return ByteBuffer.allocate(message.limit()).put(0, message, 0, message.limit());
    }

    @Override
    public Class<?> getJavaType() {
      return byte[].class;
    }

    @Override
    public Object fillData(ByteBuffer data, int[] shape, HdfBackingStorage file) {
      throw new UnsupportedOperationException("this type is only written");
    }
  }
}
