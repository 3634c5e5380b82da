package org.gainsmith.chain.export;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.gainsmith.chain.commander.CommanderIndex;
import org.gainsmith.chain.export.Hdf5Bytes.ElementType;
import org.gainsmith.io.AtomicFile;

/**
 * An HDF5 file that is laid out first and filled afterwards, so that it may be larger than memory.
 * jhdf can do neither that nor the dimension scales from which xarray takes its axes.
 */
final class StreamedHdf5 {
  private static final int EXPORT_VERSION = 1;
  private static final long[] SCALAR = {};

  private final List<Node> nodes = new ArrayList<>();
  private final List<Supplier<byte[]>> heap = new ArrayList<>();
  private final Node root = new Node();
  private int dimensions;

  /** Adds numbers to a dataset, after those added before, as the dataset's type. */
  @FunctionalInterface
  interface Filler {
    void append(Node dataset, double... values);
  }

  /** A group or a dataset. */
  final class Node {
    private final Map<String, Node> children = new LinkedHashMap<>();
    private final List<Consumer<Hdf5Bytes>> attributes = new ArrayList<>();
    private boolean group = true;
    private ElementType type = ElementType.FLOAT64;
    private long[] shape = SCALAR;
    private byte[] content = {};
    private int links;
    private int dimensionId;
    private long address;
    private long dataAddress;
    private long filledBytes;

    private Node() {
      nodes.add(this);
    }

    /** The group of that name in this one, made if need be. */
    Node group(String name) {
      Node known = children.get(name);
      return known != null ? known : link(name, new Node());
    }

    /** A dataset to be filled while the file is written. */
    Node dataset(String name, ElementType type, long... shape) {
      Node dataset = link(name, new Node());
      dataset.group = false;
      dataset.type = type;
      dataset.shape = shape;
      return dataset;
    }

    /** A small dataset with its numbers. */
    Node numbers(String name, ElementType type, double[] values, long... shape) {
      Node dataset = dataset(name, type, shape);
      dataset.content = encode(type, values).array();
      return dataset;
    }

    /** A dataset of texts; with no shape, of one. */
    Node texts(String name, List<String> texts, long... shape) {
      Node dataset = dataset(name, ElementType.TEXT, shape);
      Hdf5Bytes ids = new Hdf5Bytes();
      texts.stream().map(Hdf5Bytes::utf8).forEach(t -> ids.add(heapId(t.length, () -> t)));
      dataset.content = ids.done();
      return dataset;
    }

    /** Gives an object a further name, which takes no space for its data. */
    Node link(String name, Node target) {
      children.put(name, target);
      target.links++;
      return target;
    }

    /** Sets a short ASCII text. */
    Node attribute(String name, String value) {
      byte[] text = Hdf5Bytes.utf8(value + "\0");
      attributes.add(out -> out.attribute(name, Hdf5Bytes.fixedText(text.length), SCALAR, text));
      return this;
    }

    Node attribute(String name, int value) {
      byte[] number = new Hdf5Bytes().u32(value).done();
      attributes.add(out -> out.attribute(name, ElementType.INT32.encoded(), SCALAR, number));
      return this;
    }

    /** Makes this one-dimensional dataset the coordinate of a netCDF-4 axis. */
    Node asAxis(String name) {
      dimensionId = dimensions++;
      attribute("CLASS", "DIMENSION_SCALE").attribute("NAME", name);
      return attribute("_Netcdf4Dimid", dimensionId);
    }

    /** A dataset along these axes, to be filled while the file is written. */
    Node variable(String name, ElementType type, Node... axes) {
      return dataset(name, type, Arrays.stream(axes).mapToLong(axis -> axis.shape[0]).toArray())
          .along(axes);
    }

    /** Attaches this dataset to its axes. */
    Node along(Node... axes) {
      Hdf5Bytes references = new Hdf5Bytes();
      Hdf5Bytes ids = new Hdf5Bytes();
      for (Node axis : axes) {
        references.add(heapId(1, () -> new Hdf5Bytes().u64(axis.address).done()));
        ids.u32(axis.dimensionId);
      }
      long[] rank = {axes.length};
      attributes.add(
          out ->
              out.attribute(
                      "DIMENSION_LIST", ElementType.REFERENCES.encoded(), rank, references.done())
                  .attribute("_Netcdf4Coordinates", ElementType.INT32.encoded(), rank, ids.done()));
      return this;
    }

    private long dataBytes() {
      return group ? 0 : Arrays.stream(shape).reduce(type.bytes, Math::multiplyExact);
    }

    private byte[] header() {
      Hdf5Bytes messages = new Hdf5Bytes();
      if (group) {
        messages.group();
        children.forEach((name, child) -> messages.link(name, child.address));
      } else {
        messages.dataset(type, shape, dataAddress, dataBytes());
      }
      if (links > 1) {
        messages.referenceCount(links);
      }
      attributes.forEach(attribute -> attribute.accept(messages));
      return Hdf5Bytes.objectHeader(messages.done());
    }
  }

  StreamedHdf5() {
    root.attribute(CommanderIndex.EXPORT_ATTRIBUTE, EXPORT_VERSION);
  }

  Node root() {
    return root;
  }

  /** Writes the file atomically; {@code fill} must complete every dataset that has no content. */
  void write(Path file, Consumer<Filler> fill) {
    // No structure's size depends on an address, so one pass places them all.
    long end = (long) Hdf5Bytes.SUPERBLOCK_BYTES + heapBytes().length;
    for (Node node : nodes) {
      node.address = end;
      end += node.header().length;
    }
    for (Node node : nodes) {
      node.dataAddress = end;
      end += node.dataBytes();
    }
    Hdf5Bytes structure = new Hdf5Bytes().add(Hdf5Bytes.superblock(end, root.address));
    structure.add(heapBytes());
    nodes.forEach(node -> structure.add(node.header()));
    AtomicFile.write(
        file,
        partial -> {
          try (FileChannel out =
              FileChannel.open(partial, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
            writeAt(out, 0, ByteBuffer.wrap(structure.done()));
            nodes.forEach(node -> append(out, node, ByteBuffer.wrap(node.content)));
            fill.accept((node, values) -> append(out, node, encode(node.type, values)));
          }
          if (nodes.stream().anyMatch(node -> node.filledBytes != node.dataBytes())) {
            throw new IllegalStateException("a dataset of " + file + " was not filled exactly");
          }
        });
  }

  private byte[] heapBytes() {
    return Hdf5Bytes.heap(heap.stream().map(Supplier::get).toList());
  }

  /** Puts an object into the global heap, which follows the superblock, and returns its handle. */
  private byte[] heapId(int elements, Supplier<byte[]> object) {
    heap.add(object);
    return new Hdf5Bytes().u32(elements).u64(Hdf5Bytes.SUPERBLOCK_BYTES).u32(heap.size()).done();
  }

  private static ByteBuffer encode(ElementType type, double[] values) {
    ByteBuffer out = ByteBuffer.allocate(values.length * type.bytes).order(ByteOrder.LITTLE_ENDIAN);
    switch (type) {
      case FLOAT64 -> out.asDoubleBuffer().put(values);
      case INT64 -> Arrays.stream(values).forEach(value -> out.putLong((long) value));
      case INT32 -> Arrays.stream(values).forEach(value -> out.putInt((int) value));
      case INT8 -> Arrays.stream(values).forEach(value -> out.put((byte) value));
      case TEXT, REFERENCES -> throw new IllegalArgumentException(type + " holds no numbers");
    }
    return out.rewind();
  }

  private static void append(FileChannel out, Node node, ByteBuffer bytes) {
    writeAt(out, node.dataAddress + node.filledBytes, bytes);
    node.filledBytes += bytes.limit();
  }

  private static void writeAt(FileChannel out, long position, ByteBuffer bytes) {
    try {
      FileBytes.write(out, position, bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
