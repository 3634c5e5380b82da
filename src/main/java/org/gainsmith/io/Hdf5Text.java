package org.gainsmith.io;

import io.jhdf.api.Dataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.object.datatype.StringData;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** Reads texts from other programs' HDF5 files. */
public final class Hdf5Text {
  private Hdf5Text() {}

  /**
   * The elements of a dataset of strings, stripped. Those of fixed length are taken as UTF-8, since
   * NumPy and Fortran label any bytes as ASCII.
   */
  public static List<String> read(Dataset dataset) {
    if (!(dataset.getDataType() instanceof StringData type && dataset instanceof DatasetBase raw)) {
      return List.of((String[]) dataset.getDataFlat()).stream().map(String::strip).toList();
    }
    ByteBuffer bytes = raw.getDataBuffer();
    byte[] element = new byte[type.getSize()];
    List<String> texts = new ArrayList<>();
    for (long i = 0; i < dataset.getSize(); i++) {
      bytes.get(element);
      texts.add(new String(element, StandardCharsets.UTF_8).split("\0", -1)[0].strip());
    }
    return texts;
  }
}
