package org.gainsmith.io;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.WritableDataset;
import io.jhdf.api.WritableGroup;
import io.jhdf.api.WritableNode;
import java.lang.reflect.Array;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Writes an HDF5 file of one of our formats, atomically and with a checksum on each dataset. */
public final class Hdf5Writer {
  /** An attribute over 64 KB silently makes the file unreadable. */
  private static final int MAX_ATTRIBUTE_CHARS = 4096;

  private final Map<String, WritableNode> nodes = new HashMap<>();

  private Hdf5Writer(WritableHdfFile file) {
    nodes.put("", file);
  }

  /**
   * Writes what {@code content} puts. Arrays are not copied: leave them unchanged until this ends.
   *
   * @throws RunFailedException naming the file and the system's reason, such as a full disk
   */
  public static void write(Path target, Hdf5Format format, Consumer<Hdf5Writer> content) {
    AtomicFile.write(
        target,
        partial -> {
          try (WritableHdfFile file = HdfFile.write(partial)) {
            file.putAttribute(Hdf5Format.NAME_ATTRIBUTE, format.name());
            file.putAttribute(Hdf5Format.VERSION_ATTRIBUTE, format.version());
            content.accept(new Hdf5Writer(file));
          }
        });
  }

  /**
   * Adds a dataset, and any groups above it.
   *
   * @param data a rectangular array of double, float, long, int, byte or String; or one String
   */
  public void put(String name, Object data) {
    boolean empty = data.getClass().isArray() && Array.getLength(data) == 0;
    Object stored = empty ? standIn(data) : data;
    int slash = name.lastIndexOf('/');
    WritableDataset dataset =
        group(name.substring(0, Math.max(slash, 0))).putDataset(name.substring(slash + 1), stored);
    dataset.putAttribute(Hdf5Format.CHECKSUM_ATTRIBUTE, Checksum.of(stored));
    if (empty) {
      dataset.putAttribute(Hdf5Format.EMPTY_ATTRIBUTE, 1);
    }
    nodes.put(name, dataset);
  }

  /** Sets a number or a short text on a dataset that was put, or on a group; "" is the root. */
  public void attribute(String node, String key, Object value) {
    if (value instanceof String text && text.length() > MAX_ATTRIBUTE_CHARS) {
      throw new IllegalArgumentException("the attribute " + key + " is long: put it as a dataset");
    }
    WritableNode known = nodes.get(node);
    (known == null ? group(node) : known).putAttribute(key, value);
  }

  private WritableGroup group(String name) {
    if (nodes.get(name) instanceof WritableGroup known) {
      return known;
    }
    int slash = name.lastIndexOf('/');
    WritableGroup group =
        group(name.substring(0, Math.max(slash, 0))).putGroup(name.substring(slash + 1));
    nodes.put(name, group);
    return group;
  }

  private static Object standIn(Object empty) {
    return empty instanceof String[]
        ? new String[] {""}
        : Array.newInstance(empty.getClass().getComponentType(), 1);
  }
}
