package org.gainsmith.io;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ContiguousDataset;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Reads a file that {@link Hdf5Writer} wrote. HDF5's own checksums guard the structure and ours the
 * data; whatever fails either is a {@link DamagedFileException}. Arrays come flat, in C order.
 */
public final class Hdf5Reader implements AutoCloseable {
  private static final int BLOCK_BYTES = 1 << 18;

  /** No whole file's structure needs this much heap, so failing with more to spare is damage. */
  private static final long MAX_STRUCTURE_BYTES = 1 << 26;

  private final Path path;
  private final FileChannel channel;
  private final HdfFile file;

  private Hdf5Reader(Path path, FileChannel channel) {
    this.path = path;
    this.channel = channel;
    this.file = guarded(() -> new HdfFile(channel));
  }

  /** Opens the file, which must be of this format and of no newer version. */
  public static Hdf5Reader open(Path path, Hdf5Format format) {
    try {
      FileChannel channel = FileChannel.open(path);
      try {
        Hdf5Reader reader = new Hdf5Reader(path, channel);
        reader.run(() -> reader.require(format));
        return reader;
      } catch (RuntimeException e) {
        channel.close();
        throw e;
      }
    } catch (IOException e) {
      throw new BadInputException(path, IoErrors.reason(e), e);
    }
  }

  private void require(Hdf5Format format) {
    if (file.size() < file.getHdfBackingStorage().getSuperblock().getEndOfFileAddress()) {
      throw new DamagedFileException(path, "it ends early");
    }
    Attribute name = file.getAttribute(Hdf5Format.NAME_ATTRIBUTE);
    if (name == null || !format.name().equals(name.getData())) {
      throw new BadInputException(path, "is not a " + format.name() + " file");
    }
    int version = (Integer) file.getAttribute(Hdf5Format.VERSION_ATTRIBUTE).getData();
    if (version > format.version()) {
      throw new BadInputException(
          path,
          "has format version %s, and this release reads up to %s; use a newer Gainsmith"
              .formatted(version, format.version()));
    }
  }

  public boolean has(String name) {
    return guarded(() -> find(name) != null);
  }

  /** The sorted names in a group; "" is the root, and a missing group has none. */
  public List<String> children(String group) {
    return guarded(
        () ->
            find(group) instanceof Group found
                ? found.getChildren().keySet().stream().sorted().toList()
                : List.of());
  }

  public int[] shape(String name) {
    return guarded(() -> isEmpty(dataset(name)) ? new int[] {0} : dataset(name).getDimensions());
  }

  public double[] doubles(String name) {
    double[] values = new double[length(name, double.class)];
    fill(name, 8, (b, at) -> b.asDoubleBuffer().get(values, at, b.remaining() / 8));
    return values;
  }

  public float[] floats(String name) {
    float[] values = new float[length(name, float.class)];
    fill(name, 4, (b, at) -> b.asFloatBuffer().get(values, at, b.remaining() / 4));
    return values;
  }

  public long[] longs(String name) {
    long[] values = new long[length(name, long.class)];
    fill(name, 8, (b, at) -> b.asLongBuffer().get(values, at, b.remaining() / 8));
    return values;
  }

  public int[] ints(String name) {
    int[] values = new int[length(name, int.class)];
    fill(name, 4, (b, at) -> b.asIntBuffer().get(values, at, b.remaining() / 4));
    return values;
  }

  public byte[] bytes(String name) {
    byte[] values = new byte[length(name, byte.class)];
    fill(name, 1, (b, at) -> b.get(values, at, b.remaining()));
    return values;
  }

  /**
   * Streams the rows of a float matrix, with their indices, through one reused array. Damage is
   * noticed only after the last row.
   */
  public void floatRows(String name, ObjIntConsumer<float[]> action) {
    float[] row = new float[shape(name)[1]];
    blocks(
        name,
        row.length * Float.BYTES,
        (block, index) -> {
          block.asFloatBuffer().get(row);
          action.accept(row, index);
        });
  }

  /** One row of a float matrix, unchecked: {@link #verify()} the file first. */
  public float[] floatRow(String name, int index) {
    float[] row = new float[shape(name)[1]];
    ByteBuffer bytes = ByteBuffer.allocate(row.length * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    long start = guarded(() -> ((ContiguousDataset) dataset(name)).getDataAddress());
    readFully(bytes, start + (long) index * bytes.capacity());
    bytes.flip().asFloatBuffer().get(row);
    return row;
  }

  public String text(String name) {
    return texts(name).get(0);
  }

  public List<String> texts(String name) {
    return guarded(
        () -> {
          Dataset dataset = dataset(name);
          Object data = dataset.getData();
          check(dataset, Checksum.of(data));
          if (data instanceof String text) {
            return List.of(text);
          }
          return isEmpty(dataset) ? List.of() : List.of((String[]) data);
        });
  }

  /** Reads every dataset against its checksum. */
  public void verify() {
    run(() -> verify(file));
  }

  private void verify(Node node) {
    if (node instanceof Group group) {
      group.forEach(this::verify);
    } else if (((Dataset) node).getJavaType() == String.class) {
      texts(node.getPath());
    } else {
      blocks(node.getPath(), BLOCK_BYTES, (block, index) -> {});
    }
  }

  private int length(String name, Class<?> type) {
    return guarded(
        () -> {
          Dataset dataset = dataset(name);
          if (dataset.getJavaType() != type) {
            throw new DamagedFileException(path, name + " is not of type " + type);
          }
          return isEmpty(dataset) ? 0 : Math.toIntExact(dataset.getSize());
        });
  }

  private void fill(String name, int width, ObjIntConsumer<ByteBuffer> copyToElement) {
    if (!guarded(() -> isEmpty(dataset(name)))) {
      blocks(name, BLOCK_BYTES, (b, index) -> copyToElement.accept(b, BLOCK_BYTES / width * index));
    }
  }

  /** Plain reads, where jhdf would map the file and keep the mapping until a garbage collection. */
  private void blocks(String name, int blockBytes, ObjIntConsumer<ByteBuffer> action) {
    ContiguousDataset dataset = guarded(() -> (ContiguousDataset) dataset(name));
    long start = guarded(dataset::getDataAddress);
    long size = dataset.getSizeInBytes();
    ByteBuffer block =
        ByteBuffer.allocate((int) Math.min(blockBytes, size)).order(ByteOrder.LITTLE_ENDIAN);
    CRC32C crc = new CRC32C();
    for (long done = 0; done < size; done += blockBytes) {
      block.clear().limit((int) Math.min(blockBytes, size - done));
      readFully(block, start + done);
      crc.update(block.array(), 0, block.limit());
      action.accept(block.flip(), (int) (done / blockBytes));
    }
    run(() -> check(dataset, crc.getValue()));
  }

  private void readFully(ByteBuffer block, long position) {
    try {
      while (block.hasRemaining()) {
        if (channel.read(block, position + block.position()) < 0) {
          throw new DamagedFileException(path, "it ends early");
        }
      }
    } catch (IOException e) {
      throw new BadInputException(path, IoErrors.reason(e), e);
    }
  }

  private void check(Dataset dataset, long checksum) {
    if ((Long) dataset.getAttribute(Hdf5Format.CHECKSUM_ATTRIBUTE).getData() != checksum) {
      throw new DamagedFileException(path, dataset.getPath() + " fails its checksum");
    }
  }

  private static boolean isEmpty(Dataset dataset) {
    return dataset.getAttribute(Hdf5Format.EMPTY_ATTRIBUTE) != null;
  }

  private Dataset dataset(String name) {
    if (find(name) instanceof Dataset dataset) {
      return dataset;
    }
    throw new DamagedFileException(path, name + " is missing");
  }

  private @Nullable Node find(String name) {
    Node node = file;
    for (String part : name.split("/", -1)) {
      if (!part.isEmpty()) {
        node = node instanceof Group group ? group.getChildren().get(part) : null;
      }
    }
    return node;
  }

  private void run(Runnable action) {
    guarded(
        () -> {
          action.run();
          return true;
        });
  }

  /** jhdf throws all kinds of exception on a broken structure, and may trust a corrupted length. */
  private <T> T guarded(Supplier<T> action) {
    try {
      return action.get();
    } catch (BadInputException e) {
      throw e;
    } catch (RuntimeException e) {
      throw new DamagedFileException(path, "it is truncated, or not HDF5", e);
    } catch (OutOfMemoryError e) {
      Runtime heap = Runtime.getRuntime();
      if (heap.maxMemory() - heap.totalMemory() + heap.freeMemory() < MAX_STRUCTURE_BYTES) {
        throw e;
      }
      throw new DamagedFileException(path, "it holds an impossible length", e);
    }
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
