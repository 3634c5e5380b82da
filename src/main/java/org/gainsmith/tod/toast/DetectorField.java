package org.gainsmith.tod.toast;

import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import org.gainsmith.tod.files.TimeSeries;
import org.gainsmith.tod.files.TodFile;

/** One member of a TOAST file's {@code detdata}: a row of samples for each detector. */
interface DetectorField {
  /** Adds a row's samples, times a factor, to {@code sums} from the index {@code at} on. */
  void addTo(int row, int first, int count, double factor, double[] sums, int at);

  /** A compressed field is a group. */
  static DetectorField of(TodFile file, Node node, int rows, int samples) {
    return node instanceof Group group
        ? new FlacField(file, group, rows)
        : TimeSeries.byRow(file, (Dataset) node, rows, samples, 1)::addTo;
  }
}
