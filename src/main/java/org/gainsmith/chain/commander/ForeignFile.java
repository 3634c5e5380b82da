package org.gainsmith.chain.commander;

import io.jhdf.HdfFile;
import io.jhdf.Utils;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.Hdf5Text;
import org.gainsmith.io.IoErrors;
import org.gainsmith.io.NewerHdf5;

/** An HDF5 file from another program, whose numbers may have any width. */
public final class ForeignFile {
  /** Sixteen times the noise parameters of LFI's largest band. */
  private static final long MAX_ELEMENTS = 60_000_000;

  private final Path path;
  private final HdfFile file;

  private ForeignFile(Path path, HdfFile file) {
    this.path = path;
    this.file = file;
  }

  public static <T> T read(Path path, Function<ForeignFile, T> action) {
    try (FileChannel channel = FileChannel.open(path)) {
      return action.apply(new ForeignFile(path, new HdfFile(channel)));
    } catch (IOException e) {
      throw new BadInputException(path, IoErrors.reason(e), e);
    } catch (BadInputException e) {
      throw e;
    } catch (RuntimeException e) {
      throw NewerHdf5.refusal(path, e)
          .orElseGet(() -> new BadInputException(path, "is damaged, or is not an HDF5 file", e));
    }
  }

  public Path path() {
    return path;
  }

  public boolean has(String name) {
    return find(name).isPresent();
  }

  public boolean hasAttribute(String name) {
    return file.getAttribute(name) != null;
  }

  /** A whole number among the root's attributes. */
  public OptionalInt wholeAttribute(String name) {
    return hasAttribute(name) && file.getAttribute(name).getData() instanceof Number number
        ? OptionalInt.of(number.intValue())
        : OptionalInt.empty();
  }

  public List<String> children(String group) {
    return find(group).orElse(null) instanceof Group found
        ? found.getChildren().keySet().stream().sorted().toList()
        : List.of();
  }

  public int[] shape(String name) {
    return anyDataset(name).getDimensions();
  }

  /** The last two axes of a dataset of any size, at one index of each of the others, in C order. */
  public double[] matrixAt(String name, int... indices) {
    int[] extent = shape(name).clone();
    Arrays.fill(extent, 0, indices.length, 1);
    long[] offset = Arrays.copyOf(Arrays.stream(indices).asLongStream().toArray(), extent.length);
    return doubles(name, Utils.flatten(anyDataset(name).getData(offset, extent)));
  }

  /** The numbers of a dataset of any shape, in C order. */
  public double[] numbers(String name) {
    Dataset dataset = dataset(name);
    Object data = dataset.isScalar() ? new Object[] {dataset.getData()} : dataset.getDataFlat();
    return doubles(name, data);
  }

  private double[] doubles(String name, Object data) {
    if (data instanceof double[] doubles) {
      return doubles;
    }
    double[] numbers = new double[Array.getLength(data)];
    for (int i = 0; i < numbers.length; i++) {
      Object value = Array.get(data, i);
      if (value instanceof Number number) {
        numbers[i] = number.doubleValue();
      } else if (value instanceof String truth && truth.matches("TRUE|FALSE")) {
        numbers[i] = truth.equals("TRUE") ? 1 : 0;
      } else {
        throw problem(name + " does not hold numbers");
      }
    }
    return numbers;
  }

  /** The numbers of a dataset that must have this shape. */
  public double[] numbers(String name, int... shape) {
    if (!Arrays.equals(shape(name), shape)) {
      throw problem(
          "%s has the shape %s, not %s"
              .formatted(name, Arrays.toString(shape(name)), Arrays.toString(shape)));
    }
    return numbers(name);
  }

  public List<String> texts(String name) {
    Dataset dataset = dataset(name);
    if (dataset.getJavaType() != String.class) {
      throw problem(name + " does not hold text");
    }
    return Hdf5Text.read(dataset);
  }

  public BadInputException problem(String problem) {
    return new BadInputException(path, problem);
  }

  /** A dataset that is not empty, and is small enough to read whole. */
  public Dataset dataset(String name) {
    Dataset dataset = anyDataset(name);
    if (dataset.getSize() > MAX_ELEMENTS) {
      throw problem(name + " has more than " + MAX_ELEMENTS + " elements");
    }
    return dataset;
  }

  private Dataset anyDataset(String name) {
    if (!(find(name).orElse(null) instanceof Dataset dataset)) {
      throw problem("has no dataset " + name);
    }
    if (dataset.isEmpty() || dataset.getSize() == 0) {
      throw problem(name + " is empty");
    }
    return dataset;
  }

  private Optional<Node> find(String name) {
    Optional<Node> node = Optional.of(file);
    for (String part : name.split("/", -1)) {
      if (!part.isEmpty()) {
        node = node.map(n -> n instanceof Group group ? group.getChildren().get(part) : null);
      }
    }
    return node;
  }
}
