package org.gainsmith.tod.toast;

import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import java.util.Optional;
import org.gainsmith.tod.MalformedException;
import org.gainsmith.tod.files.TodFile;
import org.gainsmith.tod.flac.FlacStream;

/**
 * A field that flacarray compressed: one FLAC stream of whole numbers k for each detector. Two
 * channels are the low and high words of 64 bits. A real value is offset + k/gain.
 */
final class FlacField implements DetectorField {
  private final TodFile file;
  private final Group group;
  private final Dataset compressed;
  private final double[] starts;
  private final double[] lengths;
  private final Optional<double[]> offsets;
  private final Optional<double[]> gains;
  private final FlacStream[] streams;

  FlacField(TodFile file, Group group, int rows) {
    this.file = file;
    this.group = group;
    starts =
        column("stream_starts", rows)
            .orElseThrow(() -> file.problem(group, "is compressed, but not by flacarray"));
    lengths = column("stream_bytes", rows).orElseThrow(() -> missing("stream_bytes"));
    offsets = column("stream_offsets", rows);
    gains = column("stream_gains", rows);
    if (offsets.isPresent() != gains.isPresent()) {
      throw missing(gains.isPresent() ? "stream_offsets" : "stream_gains");
    }
    compressed = file.dataset(group, "compressed");
    streams = new FlacStream[rows];
  }

  private Optional<double[]> column(String name, int rows) {
    return file.find(group, name, Dataset.class)
        .map(dataset -> file.numbers(file.sized(dataset, rows), rows));
  }

  private RuntimeException missing(String name) {
    return file.problem("has no dataset " + group.getPath() + name);
  }

  private byte[] read(long from, int count) {
    byte[] bytes = new byte[count];
    file.bytes(compressed, from, count).get(bytes);
    return bytes;
  }

  @Override
  public void addTo(int row, int first, int count, double factor, double[] sums, int at) {
    if (!(starts[row] >= 0 && lengths[row] > 0)
        || starts[row] + lengths[row] > (double) compressed.getSize()) {
      throw file.problem(group, "places the stream of row " + row + " outside its bytes");
    }
    double offset = offsets.map(values -> values[row]).orElse(0.0);
    double step = gains.map(values -> 1 / values[row]).orElse(1.0);
    try {
      if (streams[row] == null) {
        streams[row] =
            new FlacStream(
                (from, size) -> read((long) starts[row] + from, size), (long) lengths[row]);
      }
      boolean wide = streams[row].channels() == 2;
      streams[row].decode(
          first,
          count,
          (i, low, high) -> {
            long whole = wide ? ((long) high << Integer.SIZE) | Integer.toUnsignedLong(low) : low;
            sums[at + i] += factor * (offset + step * (double) whole);
          });
    } catch (MalformedException e) {
      throw file.problem(group, "row " + row + " " + e.problem());
    }
  }
}
