package org.gainsmith.cli;

import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a span of time: seconds, a number with a unit, or SLURM's clock forms. */
final class TimeLimit implements ITypeConverter<Duration> {
  private static final String NUMBER = "(\\d{1,9}(?:\\.\\d+)?)";
  private static final Pattern UNITS =
      Pattern.compile("(?:#d)?(?:#h)?(?:#m(?:in)?)?(?:#s)?".replace("#", NUMBER));
  private static final Pattern CLOCK =
      Pattern.compile("(?:(?:(\\d{1,4})-)?(\\d{1,6}):)?(\\d{1,6}):([0-5]\\d)");
  private static final double[] GROUP_SECONDS = {86_400, 3600, 60, 1};

  @Override
  public Duration convert(String text) {
    String spelt = text.matches(NUMBER) ? text + "s" : text.replace(" ", "");
    Matcher match = (text.contains(":") ? CLOCK : UNITS).matcher(spelt);
    double seconds = 0;
    if (match.matches()) {
      for (int i = 0; i < GROUP_SECONDS.length; i++) {
        String part = match.group(i + 1);
        seconds += part == null ? 0 : GROUP_SECONDS[i] * Double.parseDouble(part);
      }
    }
    if (seconds <= 0) {
      throw new TypeConversionException(
          "'" + text + "' is not a time such as 90s, 45m, 1h30m or 1-12:00:00");
    }
    return Duration.ofMillis(Math.round(seconds * 1000));
  }
}
