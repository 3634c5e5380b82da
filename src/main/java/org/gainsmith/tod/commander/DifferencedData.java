package org.gainsmith.tod.commander;

import io.jhdf.api.Dataset;
import io.jhdf.api.Node;
import java.util.List;
import java.util.Optional;
import org.gainsmith.tod.Samples;
import org.gainsmith.tod.files.TodFile;

/**
 * Commander3's {@code precomp_L2} file, which holds LFI's diodes corrected and differenced: for
 * each PID a matrix with one row per detector, cut short to a length that suits the FFT.
 */
final class DifferencedData implements AutoCloseable {
  private final TodFile file;
  private final PrecompRows rows;
  private final List<String> detectors;
  private final List<String> storedDetectors;

  DifferencedData(
      TodFile file, PrecompRows rows, List<String> detectors, List<String> storedDetectors) {
    this.file = file;
    this.rows = rows;
    this.detectors = detectors;
    this.storedDetectors = storedDetectors;
  }

  private Optional<Dataset> matrix(int pid) {
    Optional<Node> node = file.find(file.root(), BandHeader.groupName(pid), Node.class);
    if (node.isPresent() && !(node.get() instanceof Dataset)) {
      throw file.problem(node.get(), "is a group, not a matrix: this is no precomp_L2 file");
    }
    return node.map(Dataset.class::cast);
  }

  /** Samples per detector; none if Commander left the PID out. */
  int sampleCount(int pid, int ntod) {
    return file.reading("PID " + pid, () -> matrix(pid).map(m -> columns(m, ntod)).orElse(0));
  }

  private int columns(Dataset matrix, int ntod) {
    int[] shape = matrix.getDimensions();
    if (shape.length != 2 || (shape[0] != storedDetectors.size() && shape[0] != detectors.size())) {
      throw file.problem(
          matrix, "must have one row for each of the " + storedDetectors.size() + " detectors");
    }
    if (shape[1] > ntod) {
      throw file.problem(
          matrix,
          "has "
              + shape[1]
              + " samples but its PID only "
              + ntod
              + "; is this another band's file?");
    }
    if (rows == PrecompRows.WHOLE && PrecompRows.areHalves(shape[1], ntod)) {
      throw file.problem(
          matrix,
          ("has %s of its PID's %s samples, as from a half-ring run; use a whole run's file, or"
                  + " set precomp_rows to \"first_half\" or \"second_half\"")
              .formatted(shape[1], ntod));
    }
    if (rows == PrecompRows.SECOND_HALF && 2L * shape[1] > ntod) {
      throw file.problem(
          matrix,
          "has %s of its PID's %s samples, too many for precomp_rows = \"second_half\""
              .formatted(shape[1], ntod));
    }
    return shape[1];
  }

  /** Whether Commander kept this PID. */
  boolean holds(int pid) {
    return file.reading("PID " + pid, () -> matrix(pid).isPresent());
  }

  /** The index within the PID of the first of a row's {@code count} samples. */
  int firstSample(int count) {
    return rows == PrecompRows.SECOND_HALF ? count : 0;
  }

  /** Sets the signal and keeps only the samples that it covers; false if Commander rejected it. */
  boolean load(int pid, int detector, Samples samples) {
    return file.reading(
        "PID " + pid,
        () -> {
          Dataset matrix = matrix(pid).orElseThrow();
          int[] shape = matrix.getDimensions();
          boolean holdsAll = shape[0] == storedDetectors.size();
          long row = holdsAll ? storedDetectors.indexOf(detectors.get(detector)) : detector;
          int count = shape[1];
          samples.keep(firstSample(count), count);
          file.readSignal(matrix, row * count, samples);
          return !samples.signalBuffer().isZero();
        });
  }

  @Override
  public void close() {
    file.close();
  }
}
