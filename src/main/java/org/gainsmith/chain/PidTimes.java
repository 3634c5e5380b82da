package org.gainsmith.chain;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.tod.PidGrid;

/**
 * When each of a band's PIDs starts. Converters store other clocks where the Modified Julian Date
 * belongs (Julian dates, Unix or on-board seconds), so times are used only if they make sense as
 * one.
 *
 * @param mjds on the grid; NaN where there is no time, and everywhere if there is a problem
 * @param problem why the data's times are not used; empty if they are, or if the data have none
 */
public record PidTimes(PidGrid grid, double[] mjds, Optional<String> problem) {
  private static final double MJD_OF_1900 = 15_020;
  private static final double MJD_OF_2100 = 88_069;

  /** Twice as long as WMAP flew. A count of seconds that starts at an MJD soon passes it. */
  private static final double MAX_SPAN_DAYS = 18 * 365.25;

  private static final double MIN_STEP_DAYS = 0.1 / 86_400;
  private static final double MAX_STEP_DAYS = 100;

  /** A few damaged values do not discredit the clock. */
  private static final double MIN_SOUND_SHARE = 0.9;

  public static PidTimes of(StoredRun run, BandInfo band) {
    double[] stored = unknown(band.gridLength());
    for (DetectorInfo detector : run.description().detectors()) {
      if (detector.band().equals(band)) {
        double[] own = run.setup(detector, DetectorGrams.MJD);
        for (int q = 0; q < own.length; q++) {
          stored[q] = Double.isNaN(stored[q]) ? own[q] : stored[q];
        }
      }
    }
    return checked(band.name(), band.grid(), stored);
  }

  /** Judges times as the data give them; writers that have none store 0. */
  static PidTimes checked(String band, PidGrid grid, double[] stored) {
    double[] given = Arrays.stream(stored).filter(t -> Double.isFinite(t) && t != 0).toArray();
    double[] mjds = Arrays.stream(stored).map(t -> isDate(t) ? t : Double.NaN).toArray();
    Optional<String> problem =
        flaw(given.length, mjds)
            .map(
                flaw ->
                    String.format(
                        Locale.ROOT,
                        "the times of band %s, from %.10g to %.10g, are not Modified Julian Dates"
                            + " (%s), so its gains get no mjd",
                        band,
                        given[0],
                        given[given.length - 1],
                        flaw));
    return new PidTimes(grid, problem.isPresent() ? unknown(stored.length) : mjds, problem);
  }

  private static Optional<String> flaw(int given, double[] mjds) {
    int[] known = knownPositions(mjds);
    if (known.length < MIN_SOUND_SHARE * given) {
      return Optional.of("they lie outside the years 1900 to 2100");
    }
    if (known.length < 2) {
      return Optional.empty();
    }
    double[] daysPerPid =
        IntStream.range(1, known.length)
            .mapToDouble(i -> (mjds[known[i]] - mjds[known[i - 1]]) / (known[i] - known[i - 1]))
            .sorted()
            .toArray();
    // Whole days may repeat, but must advance in the end.
    double span = mjds[known[known.length - 1]] - mjds[known[0]];
    long backwards = Arrays.stream(daysPerPid).filter(step -> step < 0).count();
    if (backwards > (1 - MIN_SOUND_SHARE) * daysPerPid.length
        || span < MIN_STEP_DAYS * daysPerPid.length) {
      return Optional.of("they do not advance from PID to PID");
    }
    return span > MAX_SPAN_DAYS || daysPerPid[daysPerPid.length / 2] > MAX_STEP_DAYS
        ? Optional.of(String.format(Locale.ROOT, "they would span %.1f years", span / 365.25))
        : Optional.empty();
  }

  /** Whether any PID has a time. */
  public boolean known() {
    return Arrays.stream(mjds).anyMatch(Double::isFinite);
  }

  /** NaN if the PID has no time, or is not on the grid. */
  public double mjd(int pid) {
    return grid.contains(pid) ? mjds[grid.position(pid)] : Double.NaN;
  }

  /** The PIDs that have a time, ascending. */
  public int[] timedPids() {
    return Arrays.stream(knownPositions(mjds)).map(grid::pid).toArray();
  }

  private static int[] knownPositions(double[] mjds) {
    return IntStream.range(0, mjds.length).filter(q -> !Double.isNaN(mjds[q])).toArray();
  }

  /** Whether a number can be a Modified Julian Date. */
  public static boolean isDate(double mjd) {
    return mjd >= MJD_OF_1900 && mjd <= MJD_OF_2100;
  }

  private static double[] unknown(int length) {
    double[] values = new double[length];
    Arrays.fill(values, Double.NaN);
    return values;
  }
}
