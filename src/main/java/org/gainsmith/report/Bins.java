package org.gainsmith.report;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.gainsmith.report.plot.Plot;
import org.gainsmith.report.plot.TimeAxis;
import org.gainsmith.tod.PidGrid;

/**
 * Groups a range of PIDs into as many bins as a plot can show. Series are given as functions of the
 * position from the first PID, and are NaN where there is no value.
 *
 * @param size PIDs in a bin
 * @param time the PIDs' dates, if they have any
 */
record Bins(PidGrid grid, int size, Optional<TimeAxis> time) {
  static Bins atMost(int count, PidGrid grid, Optional<TimeAxis> time) {
    return new Bins(grid, (grid.length() + count - 1) / count, time);
  }

  int firstPid() {
    return grid.firstPid();
  }

  /** An empty plot against these PIDs. */
  Plot plot(String title, String yLabel) {
    return new Plot(title, label(), yLabel).dated(time);
  }

  int count() {
    return (grid.length() + size - 1) / size;
  }

  /** The label of the horizontal axis. */
  String label() {
    return size == 1 ? "PID" : "PID, in bins of " + size;
  }

  double[] centres() {
    return IntStream.range(0, count()).mapToDouble(b -> (start(b) + start(b + 1)) / 2).toArray();
  }

  /** Where a bin begins on the PID axis, half a PID before its first. */
  double start(int bin) {
    return grid.pid(Math.min(grid.length(), bin * size)) - 0.5;
  }

  double[] mean(IntToDoubleFunction series) {
    return each(b -> finite(b, series).average().orElse(Double.NaN));
  }

  double[] sum(IntToDoubleFunction series) {
    return each(b -> finite(b, series).sum());
  }

  double[] min(IntToDoubleFunction series) {
    return each(b -> finite(b, series).min().orElse(Double.NaN));
  }

  double[] max(IntToDoubleFunction series) {
    return each(b -> finite(b, series).max().orElse(Double.NaN));
  }

  /** One value from each bin, which keeps the scatter that a mean would hide. */
  double[] pick(IntToDoubleFunction series) {
    return each(b -> finite(b, series).findFirst().orElse(Double.NaN));
  }

  /** An array with a value for each bin. */
  double[] each(IntToDoubleFunction ofBin) {
    double[] values = new double[count()];
    Arrays.setAll(values, ofBin);
    return values;
  }

  private DoubleStream finite(int bin, IntToDoubleFunction series) {
    return IntStream.range(bin * size, Math.min(grid.length(), (bin + 1) * size))
        .mapToDouble(series)
        .filter(Double::isFinite);
  }
}
