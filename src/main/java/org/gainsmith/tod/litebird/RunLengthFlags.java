package org.gainsmith.tod.litebird;

import io.jhdf.api.Dataset;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.gainsmith.tod.files.NumberType;
import org.gainsmith.tod.files.TimeSeries;
import org.gainsmith.tod.files.TodFile;

/** Flags as litebird_sim stores them: a row of run lengths above a row of their values. */
final class RunLengthFlags {
  /** The first sample of each run, and then the number of samples. */
  private final long[] starts;

  private final boolean[] bad;

  RunLengthFlags(TodFile file, Dataset dataset, int samples, long mask) {
    int runs = TimeSeries.length(file, dataset, 1);
    TimeSeries table = TimeSeries.byRow(file, dataset, 2, runs, 1);
    double[] lengths = table.read(0, 0, runs);
    double[] values = table.read(1, 0, runs);
    double missing = samples - Arrays.stream(lengths).sum();
    if (missing != 0) {
      lengths[overflowedRun(file, dataset, lengths, samples)] += missing;
    }
    starts = new long[runs + 1];
    bad = new boolean[runs];
    for (int run = 0; run < runs; run++) {
      if (lengths[run] < 0) {
        throw file.problem(dataset, "has a run of negative length");
      }
      starts[run + 1] = starts[run] + (long) lengths[run];
      bad[run] = ((long) values[run] & mask) != 0;
    }
  }

  /** Lengths are stored in the flags' own type, which may be too small for them. */
  private static int overflowedRun(TodFile file, Dataset dataset, double[] lengths, int samples) {
    NumberType type = file.type(dataset);
    double largest = Math.pow(2, Byte.SIZE * type.bytes() - (type.signed() ? 1 : 0)) - 1;
    int[] candidates =
        IntStream.range(0, lengths.length)
            .filter(run -> lengths.length == 1 || lengths[run] == largest)
            .toArray();
    if (samples > largest && candidates.length == 1) {
      return candidates[0];
    }
    throw file.problem(
        dataset,
        "has runs that do not add up to its "
            + samples
            + " samples"
            + (samples > largest ? "; save the flags as 32-bit integers, which hold any run" : ""));
  }

  /** Sets the flags of bad samples to 1; that of sample {@code first} is {@code flags[at]}. */
  void mark(int first, int count, int[] flags, int at) {
    int found = Arrays.binarySearch(starts, first);
    int run = found >= 0 ? found : -found - 2;
    for (; run < bad.length && starts[run] < first + count; run++) {
      if (bad[run]) {
        int from = (int) Math.max(0, starts[run] - first);
        int to = (int) Math.min(count, starts[run + 1] - first);
        Arrays.fill(flags, at + from, at + to, 1);
      }
    }
  }
}
