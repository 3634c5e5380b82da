package org.gainsmith.checks;

import java.util.List;
import java.util.Locale;

/**
 * The outcome of one check on the fit.
 *
 * @param band the band's name; empty if it is about all bands
 * @param finding whole sentences: what was measured, or why nothing could be
 * @param remedy whole sentences: what to do; empty unless it failed
 * @param gainError about how wrong the fault makes the gains, as a fraction; NaN unless it failed
 */
public record Check(
    Kind kind,
    String band,
    Status status,
    String finding,
    String remedy,
    double gainError,
    List<Chart> charts) {

  /** What is checked. A fault of one kind can also fail the checks after it. */
  public enum Kind {
    TIME_LAG("time lag"),
    SKY("sky"),
    SOLAR_DIPOLE("Solar dipole"),
    DRIFTS("drifts");

    private final String subject;

    Kind(String subject) {
      this.subject = subject;
    }

    /** As it stands after "the" in a sentence. */
    public String subject() {
      return subject;
    }
  }

  /** How a check came out. */
  public enum Status {
    PASSED,
    FAILED,
    /** This run lacks what the check needs. */
    NOT_MADE
  }

  /**
   * Measured points, and the region in which they pass.
   *
   * @param logarithmic whether both axes are best drawn so
   */
  public record Chart(
      String title,
      String xLabel,
      String yLabel,
      boolean logarithmic,
      double[] x,
      double[] y,
      Region allowed) {}

  /** All that lies between two lines. */
  public record Region(double[] x, double[] low, double[] high) {
    static Region box(double left, double right, double low, double high) {
      return new Region(
          new double[] {left, right}, new double[] {low, low}, new double[] {high, high});
    }
  }

  static Check passed(Kind kind, String band, String finding, List<Chart> charts) {
    return new Check(kind, band, Status.PASSED, finding, "", Double.NaN, charts);
  }

  public static Check notMade(Kind kind, String band, String reason) {
    return new Check(kind, band, Status.NOT_MADE, reason, "", Double.NaN, List.of());
  }

  public boolean failed() {
    return status == Status.FAILED;
  }

  static String words(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }

  /** A fraction's size in per cent, to two digits and without an exponent. */
  static String percent(double fraction) {
    double size = 100 * Math.abs(fraction);
    int decimals = size > 1e-9 && size < 10 ? 1 - (int) Math.floor(Math.log10(size)) : 0;
    return words("%." + decimals + "f %%", size);
  }
}
