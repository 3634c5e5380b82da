package org.gainsmith.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import org.gainsmith.diagnostics.Estimate;

/** Numbers as a reader wants them: rounded to what is known, with a dash for what is not. */
public final class Numbers {
  static final String NONE = "–";

  private Numbers() {}

  static String count(long value) {
    return String.format(Locale.ROOT, "%,d", value);
  }

  /** A count with its noun, such as "1 chain" or "2 chains". */
  static String count(long value, String noun) {
    return count(value) + " " + noun + (value == 1 ? "" : "s");
  }

  /** Rounds to this many decimals, which may be negative. */
  public static String fixed(double value, int decimals) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_UP).toPlainString()
        : NONE;
  }

  public static String significant(double value, int digits) {
    if (!Double.isFinite(value)) {
      return NONE;
    }
    if (value != 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e9)) {
      return String.format(Locale.ROOT, "%." + (digits - 1) + "e", value)
          .replaceAll("e\\+?(-?)0*", "e$1");
    }
    return new BigDecimal(value, new MathContext(digits)).toPlainString();
  }

  /** The estimate, multiplied by {@code scale}, to two digits of its error. */
  static String withError(Estimate estimate, double scale) {
    double mean = scale * estimate.mean();
    double sigma = scale * estimate.sigma();
    if (!(sigma > 1e-12 * Math.abs(mean))) {
      return significant(mean, 6) + (Double.isNaN(sigma) ? "" : " (fixed)");
    }
    int exponent = (int) Math.floor(Math.log10(Math.max(Math.abs(mean), sigma)));
    double unit = exponent < -3 ? Math.pow(10, exponent) : 1;
    int decimals = 1 - (int) Math.floor(Math.log10(sigma / unit));
    String text = fixed(mean / unit, decimals) + " ± " + fixed(sigma / unit, decimals);
    return exponent < -3 ? "(" + text + ")e" + exponent : text;
  }

  /** A value to the second digit of its error. */
  static String toError(double value, double sigma) {
    int last = (int) Math.floor(Math.log10(sigma)) - 1;
    int first = (int) Math.floor(Math.log10(Math.max(Math.abs(value), sigma)));
    return first < -4 ? significant(value, first - last + 1) : fixed(value, -last);
  }

  static String duration(double seconds) {
    if (seconds < 120) {
      return fixed(seconds, seconds < 10 ? 2 : 1) + " s";
    }
    return seconds < 7200 ? fixed(seconds / 60, 1) + " min" : fixed(seconds / 3600, 1) + " h";
  }
}
