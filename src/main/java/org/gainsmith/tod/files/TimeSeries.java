package org.gainsmith.tod.files;

import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ChunkedDataset;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/**
 * A dataset that runs over time, read in slices so that its size does not matter. Each sample has
 * {@code width} numbers, and there may be a row of samples for each detector.
 */
public final class TimeSeries {
  /** Samples in one read: few enough to be converted while they are in the processor's cache. */
  private static final int PIECE = 1 << 14;

  private final TodFile file;
  private final Dataset dataset;
  private final NumberType type;
  private final int samples;
  private final int width;
  private final Optional<ChunkSlices> chunks;
  private double[] piece = new double[0];

  private TimeSeries(TodFile file, Dataset dataset, int rows, int samples, int width) {
    this.file = file;
    this.dataset = dataset;
    this.samples = samples;
    this.width = width;
    type = file.type(dataset);
    long[] shape =
        LongStream.concat(
                LongStream.of(rows).filter(any -> rows > 0),
                width > 1 ? LongStream.of(samples, width) : LongStream.of(samples))
            .toArray();
    if (!Arrays.equals(shape, dataset.getDimensionsAsLong())) {
      throw file.problem(
          dataset, "has the shape " + text(dataset.getDimensionsAsLong()) + ", not " + text(shape));
    }
    chunks =
        dataset instanceof ChunkedDataset chunked
            ? Optional.of(new ChunkSlices(chunked, rows > 0, width))
            : Optional.empty();
  }

  /** A dataset of the shape (samples) or (samples, width); its one row is row 0. */
  public static TimeSeries shared(TodFile file, Dataset dataset, int samples, int width) {
    return new TimeSeries(file, dataset, 0, samples, width);
  }

  /** A dataset of the shape (rows, samples) or (rows, samples, width). */
  public static TimeSeries byRow(TodFile file, Dataset dataset, int rows, int samples, int width) {
    return new TimeSeries(file, dataset, rows, samples, width);
  }

  /** The length of one of a dataset's axes. */
  public static int length(TodFile file, Dataset dataset, int axis) {
    long[] shape = dataset.getDimensionsAsLong();
    if (axis >= shape.length || shape[axis] < 1 || shape[axis] > Integer.MAX_VALUE) {
      throw file.problem(dataset, "has the shape " + text(shape) + ", which cannot be read");
    }
    return (int) shape[axis];
  }

  /** The numbers of {@code count} samples from {@code first} on. */
  public double[] read(int row, int first, int count) {
    double[] values = new double[count * width];
    addTo(row, first, count, 1, values, 0);
    return values;
  }

  /** Adds the same, times a factor, to {@code sums} from the index {@code at} on. */
  public void addTo(int row, int first, int count, double factor, double[] sums, int at) {
    if (piece.length < Math.min(PIECE, count) * width) {
      piece = new double[Math.min(PIECE, count) * width];
    }
    double[] values = piece;
    for (int done = 0; done < count; done += PIECE) {
      int length = Math.min(PIECE, count - done);
      type.toDoubles(bytes(row, first + done, length), length * width, values);
      int to = at + done * width;
      for (int i = 0; i < length * width; i++) {
        sums[to + i] += factor * values[i];
      }
    }
  }

  private ByteBuffer bytes(int row, int first, int count) {
    return chunks.isPresent()
        ? chunks.get().bytes(row, first, count)
        : file.bytes(dataset, ((long) row * samples + first) * width, (long) count * width);
  }

  private static String text(long[] shape) {
    return Arrays.stream(shape)
        .mapToObj(Long::toString)
        .collect(Collectors.joining(", ", "(", ")"));
  }
}
