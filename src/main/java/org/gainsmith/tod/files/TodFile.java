package org.gainsmith.tod.files;

import io.jhdf.HdfFile;
import io.jhdf.Superblock;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.links.ExternalLink;
import io.jhdf.links.SoftLink;
import io.jhdf.object.datatype.OrderedDataType;
import io.jhdf.storage.HdfBackingStorage;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.IoErrors;
import org.gainsmith.io.NewerHdf5;
import org.gainsmith.io.RunFailedException;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.huffman.BitStream;

/**
 * An open HDF5 file of time-ordered data. jhdf only finds the datasets: their bytes are read into
 * one buffer, since jhdf would map each of a mission's million datasets and never unmap it.
 */
public final class TodFile implements AutoCloseable {
  private static final long MAX_DATASET_BYTES = BitStream.MAX_BYTES;

  /** A piece of this many floats is still in the processor's cache when it is copied on. */
  private static final int FLOATS_PER_READ = 1 << 15;

  /** The buffer that a reader lends to each file in turn. */
  public static final class Scratch {
    private ByteBuffer buffer = ByteBuffer.allocate(0);

    private ByteBuffer take(int bytes) {
      if (buffer.capacity() < bytes) {
        buffer = ByteBuffer.allocateDirect(bytes + bytes / 2);
      }
      return buffer.clear().limit(bytes);
    }
  }

  private final Path path;
  private final HdfFile file;
  private final Scratch scratch;

  public TodFile(Path path, Scratch scratch) {
    this.path = path;
    this.scratch = scratch;
    try {
      file = open(path);
    } catch (IOException | RuntimeException e) {
      throw new BadInputException(path, whyUnreadable(path), e);
    }
    HdfBackingStorage storage = file.getHdfBackingStorage();
    long size = storage.size();
    long stated = statedSize(storage.getSuperblock());
    if (size < stated) {
      file.close();
      throw problem("is truncated: it has " + size + " of its " + stated + " bytes");
    }
  }

  private static HdfFile open(Path path) throws IOException {
    FileChannel channel = FileChannel.open(path);
    try {
      return new HdfFile(new HeaderBuffer(channel), path.toUri());
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  private static String whyUnreadable(Path path) {
    try (var stream = Files.newInputStream(path)) {
      return stream.read() < 0 ? "is empty" : "is not an HDF5 file, or its start is damaged";
    } catch (IOException e) {
      return IoErrors.reason(e);
    }
  }

  private static long statedSize(Superblock superblock) {
    return superblock instanceof Superblock.SuperblockV0V1 old
        ? old.getEndOfFileAddress()
        : ((Superblock.SuperblockV2V3) superblock).getEndOfFileAddress();
  }

  public Group root() {
    return file;
  }

  /** Runs {@code work}, and turns whatever a damaged file makes jhdf throw into a message. */
  public <T> T reading(String what, Supplier<T> work) {
    try {
      return work.get();
    } catch (BadInputException e) {
      throw e;
    } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
      // A damaged length can make jhdf ask for any amount of memory; our own needs are checked.
      if (e instanceof OutOfMemoryError error && !thrownIn("io.jhdf.", error)) {
        throw error;
      }
      if (thrownIn("OpaqueDataType", e) && thrownIn("readUntilNull", e)) {
        throw new RunFailedException(
            "Gainsmith's jar must come before jhdf's on the class path", e);
      }
      if (thrownIn("io.jhdf.filter.", e)) {
        throw new BadInputException(
            path,
            "cannot decompress "
                + what
                + ": it is damaged, or its filter is not gzip, LZF or LZ4 (`h5repack -f NONE` removes filters)",
            e);
      }
      throw NewerHdf5.refusal(path, e)
          .orElseGet(() -> new BadInputException(path, "is damaged: cannot read " + what, e));
    }
  }

  private static boolean thrownIn(String code, Throwable error) {
    return Arrays.toString(error.getStackTrace()).contains(code)
        || (error.getCause() != null && thrownIn(code, error.getCause()));
  }

  public BadInputException problem(String problem) {
    return new BadInputException(path, problem);
  }

  public BadInputException problem(Node node, String problem) {
    return problem(node.getPath() + " " + problem);
  }

  public <T extends Node> Optional<T> find(Group parent, String name, Class<T> kind) {
    Node child = parent.getChild(name);
    Node target = child instanceof SoftLink link ? link.getTarget() : child;
    // The fingerprint covers only the listed files, so a change in another would go unnoticed.
    if (target instanceof ExternalLink || (target != null && !file.equals(target.getHdfFile()))) {
      throw problem(parent.getPath() + name + " is a link to another file; list that file itself");
    }
    return kind.isInstance(target) ? Optional.of(kind.cast(target)) : Optional.empty();
  }

  public Group group(Group parent, String name) {
    return find(parent, name, Group.class)
        .orElseThrow(() -> problem("has no group " + parent.getPath() + name));
  }

  public Dataset dataset(Group parent, String name) {
    return find(parent, name, Dataset.class)
        .orElseThrow(() -> problem("has no dataset " + parent.getPath() + name));
  }

  /** All of a dataset's bytes, valid until the next read. */
  public ByteBuffer bytes(Dataset dataset) {
    return bytes(dataset, 0, dataset.getSize());
  }

  /** The bytes of {@code count} elements from {@code first} on, valid until the next read. */
  public ByteBuffer bytes(Dataset dataset, long first, long count) {
    int width = dataset.getDataType().getSize();
    boolean contiguous = dataset instanceof ContiguousDataset;
    if (dataset.isEmpty()) {
      throw problem(dataset, "is empty");
    }
    double needed = (double) width * (contiguous ? count : dataset.getSize());
    if (needed < 0 || needed > (contiguous ? 1 : 8) * MAX_DATASET_BYTES) {
      throw problem(dataset, "is too large to read");
    }
    ByteBuffer bytes =
        dataset instanceof ContiguousDataset stored
            ? read(stored, first * width, (int) count * width)
            : ((DatasetBase) dataset)
                .getDataBuffer()
                .slice((int) first * width, (int) count * width);
    return bytes.order(
        dataset.getDataType() instanceof OrderedDataType ordered
            ? ordered.getByteOrder()
            : ByteOrder.LITTLE_ENDIAN);
  }

  /** Fills in the samples' signal from element {@code first} on, in the precision of the file. */
  public void readSignal(Dataset dataset, long first, Samples samples) {
    NumberType type = type(dataset);
    int count = samples.count();
    if (!type.isSingle()) {
      type.toDoubles(bytes(dataset, first, count), count, samples.signal());
      return;
    }
    float[] signal = samples.signalBuffer().roomForFloats();
    // Any other kind of dataset is decompressed whole for each read.
    int piece = dataset instanceof ContiguousDataset ? FLOATS_PER_READ : count;
    for (int from = 0; from < count; from += piece) {
      int length = Math.min(piece, count - from);
      bytes(dataset, first + from, length).asFloatBuffer().get(signal, from, length);
    }
  }

  private ByteBuffer read(ContiguousDataset dataset, long offset, int length) {
    HdfBackingStorage storage = file.getHdfBackingStorage();
    long start = storage.getUserBlockSize() + dataset.getDataAddress() + offset;
    ByteBuffer buffer = scratch.take(length);
    try {
      while (buffer.hasRemaining()) {
        if (storage.getFileChannel().read(buffer, start + buffer.position()) < 0) {
          throw problem(dataset, "runs past the end of the file, which is damaged");
        }
      }
    } catch (IOException e) {
      throw new BadInputException(path, IoErrors.reason(e), e);
    }
    return buffer.flip();
  }

  /** The type of a dataset that must hold numbers. */
  public NumberType type(Dataset dataset) {
    return NumberType.of(dataset.getDataType())
        .orElseThrow(() -> problem(dataset, "does not hold numbers"));
  }

  /** Refuses a dataset that does not hold exactly {@code count} values. */
  public Dataset sized(Dataset dataset, int count) {
    if (dataset.getSize() != count) {
      throw problem(dataset, "holds " + dataset.getSize() + " values, not " + count);
    }
    return dataset;
  }

  /** The first {@code count} numbers of a small dataset. */
  public double[] numbers(Dataset dataset, int count) {
    if (dataset.getSize() < count) {
      sized(dataset, count);
    }
    double[] values = new double[count];
    type(dataset).toDoubles(bytes(dataset, 0, count), count, values);
    return values;
  }

  /** A dataset's one number, which must be whole and within these bounds. */
  public int integer(Dataset dataset, int least, int most) {
    double value = numbers(sized(dataset, 1), 1)[0];
    if (value != Math.rint(value) || value < least || value > most) {
      String text = value == (long) value ? Long.toString((long) value) : Double.toString(value);
      throw problem(dataset, "is " + text + ", outside the limits of " + least + " to " + most);
    }
    return (int) value;
  }

  /** A numeric attribute, stored as a scalar or as an array of one. */
  public Optional<Double> attribute(Dataset dataset, String name) {
    return Optional.ofNullable(dataset.getAttribute(name))
        .map(Attribute::getData)
        .map(data -> data.getClass().isArray() ? Array.get(data, 0) : data)
        .map(data -> data instanceof Number number ? number.doubleValue() : null);
  }

  @Override
  public void close() {
    file.close();
  }
}
