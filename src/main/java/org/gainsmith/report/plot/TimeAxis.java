package org.gainsmith.report.plot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.chain.PidTimes;

/**
 * Dates along an axis of PIDs. PIDs differ in length and have gaps between them, so the dates'
 * ticks need not be evenly spaced.
 */
public record TimeAxis(double[] pids, double[] mjds) {
  /** Empty unless at least two PIDs have a time, and time never runs backwards. */
  public static Optional<TimeAxis> of(PidTimes times) {
    int[] pids = times.timedPids();
    double[] mjds = Arrays.stream(pids).mapToDouble(times::mjd).toArray();
    boolean ascending = IntStream.range(1, mjds.length).allMatch(i -> mjds[i] >= mjds[i - 1]);
    return pids.length > 1 && ascending
        ? Optional.of(new TimeAxis(Arrays.stream(pids).asDoubleStream().toArray(), mjds))
        : Optional.empty();
  }

  /** NaN before the first PID that has a time, and after the last. */
  double mjdAt(double pid) {
    return interpolate(pids, mjds, pid);
  }

  /** Round dates at their PIDs, without those that would crowd the one before. */
  List<Axis.Tick> ticks(Axis pidAxis, int count) {
    List<Axis.Tick> ticks = new ArrayList<>();
    double taken = Double.NEGATIVE_INFINITY;
    for (Axis.Tick date : new Axis(mjds[0], mjds[mjds.length - 1], false).ticks(count, 0)) {
      double pid = interpolate(mjds, pids, date.value());
      if (pidAxis.fraction(pid) - taken >= 0.7 / count) {
        ticks.add(new Axis.Tick(pid, date.label()));
        taken = pidAxis.fraction(pid);
      }
    }
    return ticks;
  }

  private static double interpolate(double[] from, double[] to, double value) {
    int found = Arrays.binarySearch(from, value);
    if (found >= 0) {
      return to[found];
    }
    int above = -found - 1;
    if (above == 0 || above == from.length) {
      return Double.NaN;
    }
    double share = (value - from[above - 1]) / (from[above] - from[above - 1]);
    return to[above - 1] + share * (to[above] - to[above - 1]);
  }
}
