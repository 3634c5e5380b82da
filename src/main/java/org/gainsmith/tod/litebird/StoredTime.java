package org.gainsmith.tod.litebird;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.temporal.JulianFields;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gainsmith.sky.ephemeris.TimeScale;
import org.gainsmith.tod.files.Attributes;

/**
 * A time that litebird_sim stored as text, in whichever of astropy's formats its user chose.
 *
 * @param seconds of TT since J2000
 * @param mjd in the text's own scale
 */
record StoredTime(double seconds, double mjd) {
  private static final String CLOCK = "(?:[T :](\\d\\d):(\\d\\d)(?::(\\d\\d(?:\\.\\d*)?))?Z?)?";
  private static final Pattern CALENDAR = Pattern.compile("(\\d{4})-(\\d\\d)-(\\d\\d)" + CLOCK);
  private static final Pattern YEAR_AND_DAY = Pattern.compile("(\\d{4}):(\\d{3})()" + CLOCK);
  private static final Pattern DECIMAL = Pattern.compile("\\d{1,9}(?:\\.\\d{0,40})?");
  private static final BigDecimal JD_OF_MJD_ZERO = new BigDecimal("2400000.5");

  /** From 1941 to 2132. A number outside is in another format, such as years or Unix seconds. */
  private static final int FIRST_MJD = 30_000;

  private static final int LAST_MJD = 100_000;

  static StoredTime read(Attributes attributes, String name, TimeScale scale) {
    String text = attributes.text(name);
    return parse(text, scale)
        .orElseThrow(
            () ->
                attributes.problem(
                    name, "is " + text + ", which is not an ISO date, an MJD or a Julian date"));
  }

  static Optional<StoredTime> parse(String text, TimeScale scale) {
    if (DECIMAL.matcher(text).matches()) {
      // One double would hold an MJD to 0.6 µs at best, so the day and its fraction are kept apart.
      BigDecimal number = new BigDecimal(text);
      BigDecimal mjd = number.intValue() > LAST_MJD ? number.subtract(JD_OF_MJD_ZERO) : number;
      BigDecimal day = mjd.setScale(0, RoundingMode.FLOOR);
      double seconds = scale.secondsOfFraction(day.intValue(), mjd.subtract(day).doubleValue());
      return Optional.of(new StoredTime(seconds, mjd.doubleValue()))
          .filter(time -> time.mjd >= FIRST_MJD && time.mjd <= LAST_MJD);
    }
    try {
      Matcher date = CALENDAR.matcher(text);
      if (date.matches()) {
        return Optional.of(
            at(LocalDate.of(whole(date, 1), whole(date, 2), whole(date, 3)), date, scale));
      }
      date = YEAR_AND_DAY.matcher(text);
      return date.matches()
          ? Optional.of(at(LocalDate.ofYearDay(whole(date, 1), whole(date, 2)), date, scale))
          : Optional.empty();
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }

  private static StoredTime at(LocalDate date, Matcher clock, TimeScale scale) {
    int day = (int) date.getLong(JulianFields.MODIFIED_JULIAN_DAY);
    double seconds = clock.group(6) == null ? 0 : Double.parseDouble(clock.group(6));
    double secondsOfDay = 3600 * whole(clock, 4) + 60 * whole(clock, 5) + seconds;
    return new StoredTime(scale.seconds(day, secondsOfDay), day + secondsOfDay / 86_400);
  }

  private static int whole(Matcher match, int group) {
    return match.group(group) == null ? 0 : Integer.parseInt(match.group(group));
  }
}
