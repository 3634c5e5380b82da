package org.gainsmith.chain.export;

import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.datatype.OrderedDataType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.OptionalLong;
import org.gainsmith.chain.commander.ForeignFile;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.IoErrors;

/**
 * New numbers for one dataset of an existing HDF5 file, which jhdf cannot edit. The dataset keeps
 * its type, shape and attributes. A contiguous one, as Commander writes, is overwritten where it
 * lies. A chunked or compact one, as h5repack may leave, gets its numbers at the end of the file
 * and becomes contiguous.
 *
 * @param original names the file in messages
 * @param base where the superblock starts; the addresses count from it
 * @param dataAddress empty unless the dataset is contiguous and has been written
 */
record DatasetEdit(
    Path original,
    String name,
    long base,
    long headerAddress,
    OptionalLong dataAddress,
    byte[] data) {

  static DatasetEdit of(ForeignFile in, String name, double[] values) {
    Dataset dataset = in.dataset(name);
    OptionalLong address =
        dataset instanceof ContiguousDataset contiguous
            ? OptionalLong.of(contiguous.getDataAddress())
            : OptionalLong.empty();
    DatasetEdit edit =
        new DatasetEdit(
            in.path(),
            name,
            dataset.getHdfFile().getUserBlockSize(),
            dataset.getAddress(),
            address,
            encode(in, name, values));
    if (!Arrays.equals(dataset.getMaxSize(), dataset.getDimensionsAsLong())) {
      throw edit.unsupported("is extendible");
    }
    // Found now, and not after hours of copying.
    try (FileChannel file = FileChannel.open(in.path())) {
      ObjectHeaderBytes header = ObjectHeaderBytes.read(file, edit.base, edit.headerAddress);
      if (header.links() > 1) {
        throw edit.unsupported("is shared with other samples");
      }
      if (address.isEmpty() && !header.hasRoomForContiguousLayout()) {
        throw edit.unsupported("is stored in an unusual layout");
      }
    } catch (IOException e) {
      throw new BadInputException(in.path(), IoErrors.reason(e), e);
    }
    return edit;
  }

  private static byte[] encode(ForeignFile in, String name, double[] values) {
    Dataset dataset = in.dataset(name);
    int width = dataset.getDataType().getSize();
    boolean real = dataset.getDataType() instanceof FloatingPoint;
    boolean whole = Arrays.stream(values).allMatch(value -> value == 0 || value == 1);
    if (real ? width != Float.BYTES && width != Double.BYTES : !whole) {
      throw in.problem(name + " does not hold floating-point numbers of 4 or 8 bytes");
    }
    ByteOrder order =
        dataset.getDataType() instanceof OrderedDataType type
            ? type.getByteOrder()
            : ByteOrder.LITTLE_ENDIAN;
    ByteBuffer out = ByteBuffer.allocate(width * values.length).order(order);
    for (int i = 0; i < values.length; i++) {
      if (!real) {
        out.put(i * width + (order.equals(ByteOrder.BIG_ENDIAN) ? width - 1 : 0), (byte) values[i]);
      } else if (width == Float.BYTES) {
        out.putFloat(i * width, (float) values[i]);
      } else {
        out.putDouble(i * width, values[i]);
      }
    }
    return out.array();
  }

  private BadInputException unsupported(String what) {
    return new BadInputException(
        original,
        name + " " + what + ", so it cannot be replaced; give the chain as Commander3 wrote it");
  }

  /** Edits a copy of the file that this was planned on. */
  void applyTo(FileChannel file) throws IOException {
    if (dataAddress.isPresent()) {
      FileBytes.write(file, base + dataAddress.getAsLong(), ByteBuffer.wrap(data));
      return;
    }
    long end = file.size();
    FileBytes.write(file, end, ByteBuffer.wrap(data));
    ObjectHeaderBytes.read(file, base, headerAddress).makeContiguous(file, end - base, data.length);
    moveEndOfFile(file, end + data.length);
  }

  /** HDF5 reads nothing past the end that the superblock records (the specification's II.A). */
  private void moveEndOfFile(FileChannel file, long end) throws IOException {
    ByteBuffer superblock = FileBytes.read(file, base, 56);
    int version = superblock.get(8);
    superblock.putLong(version == 0 ? 40 : version == 1 ? 44 : 28, end);
    if (version >= 2) {
      FileBytes.putChecksum(superblock, 44);
    }
    FileBytes.write(file, base, superblock);
  }
}
