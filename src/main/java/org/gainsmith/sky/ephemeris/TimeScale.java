package org.gainsmith.sky.ephemeris;

import java.util.Arrays;

/** The scales in which a date may be given. Only UTC has leap seconds. */
public enum TimeScale {
  UTC,
  TAI,
  TT,
  /** It stays within 2 ms of TT, and is counted as if it were TT. */
  TDB;

  private static final double SECONDS_PER_DAY = 86_400;
  private static final double J2000_MJD = 51_544.5;
  private static final double TT_LESS_TAI_SECONDS = 32.184;
  private static final int TAI_LESS_UTC_SECONDS_IN_1972 = 10;

  /** The MJD of each day that followed a leap second; the last is 2017-01-01. */
  private static final int[] DAYS_AFTER_LEAPS = {
    41499, 41683, 42048, 42413, 42778, 43144, 43509, 43874, 44239, 44786, 45151, 45516, 46247,
    47161, 47892, 48257, 48804, 49169, 49534, 50083, 50630, 51179, 53736, 54832, 56109, 57204, 57754
  };

  /** Seconds of TT since J2000, of a time that is given by its day and the clock. */
  public double seconds(int mjd, double secondsOfDay) {
    double behindTt =
        switch (this) {
          case UTC -> TT_LESS_TAI_SECONDS + TAI_LESS_UTC_SECONDS_IN_1972 + leapsBefore(mjd);
          case TAI -> TT_LESS_TAI_SECONDS;
          case TT, TDB -> 0;
        };
    return (mjd - J2000_MJD) * SECONDS_PER_DAY + (secondsOfDay + behindTt);
  }

  /** The same of an MJD with a fraction. A day that ends in a leap second has 86,401 of them. */
  public double secondsOfFraction(int mjd, double fractionOfDay) {
    int leap = this == UTC ? leapsBefore(mjd + 1) - leapsBefore(mjd) : 0;
    return seconds(mjd, fractionOfDay * (SECONDS_PER_DAY + leap));
  }

  /** Whether UTC had a leap second on any day from the first to the last of these. */
  public static boolean hasLeapSecond(double firstMjd, double lastMjd) {
    return leapsBefore((int) lastMjd + 1) > leapsBefore((int) firstMjd);
  }

  private static int leapsBefore(int mjd) {
    int found = Arrays.binarySearch(DAYS_AFTER_LEAPS, mjd);
    return found >= 0 ? found + 1 : -found - 1;
  }
}
