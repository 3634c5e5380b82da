package io.jhdf.object.datatype;

import io.jhdf.Utils;
import io.jhdf.storage.HdfBackingStorage;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * Stands in for jhdf's class of this name, which throws on the empty tag that h5py gives to opaque
 * data, and so cannot open any group of a Commander file. Gainsmith's classes must therefore come
 * before jhdf's on the class path.
 */
public class OpaqueDataType extends DataType {
  private final String tag;

  public OpaqueDataType(ByteBuffer message) {
    super(message);
    byte[] padded = new byte[Utils.bitsToInt(classBits, 0, 8)];
    message.get(padded);
    tag = new String(padded, StandardCharsets.US_ASCII).replace("\0", "");
  }

  public String getAsciiTag() {
    return tag;
  }

  @Override
  public Class<?> getJavaType() {
    return byte[].class;
  }

  @Override
  public Object fillData(ByteBuffer data, int[] dimensions, HdfBackingStorage storage) {
    if (dimensions.length == 0) {
      byte[] element = new byte[getSize()];
      data.get(element);
      return element;
    }
    Object[] rows = (Object[]) Array.newInstance(byte[].class, dimensions);
    int[] inner = Arrays.copyOfRange(dimensions, 1, dimensions.length);
    Arrays.setAll(rows, row -> fillData(data, inner, storage));
    return rows;
  }
}
