package org.gainsmith.io;

import java.util.regex.Pattern;

/** Writes names into CSV so that they stay text, also in a spreadsheet, and reads them back. */
public final class CsvText {
  /** What a spreadsheet would evaluate, after any apostrophes that the name itself begins with. */
  private static final Pattern FORMULA = Pattern.compile("'*(\\s*[=+\\-@]|[\\t\\r])");

  private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;#\\s]");

  private CsvText() {}

  /** The field for a name: an apostrophe goes before a formula, and quotes around separators. */
  public static String field(String name) {
    String text = FORMULA.matcher(name).lookingAt() ? "'" + name : name;
    return NEEDS_QUOTES.matcher(text).find() ? '"' + text.replace("\"", "\"\"") + '"' : text;
  }

  /** The field for a number, with all its digits; empty for NaN. */
  public static String number(double value) {
    return Double.isNaN(value) ? "" : Double.toString(value);
  }

  /** The two fields that begin a detector's rows, each followed by its comma. */
  public static String prefix(String band, String detector) {
    return field(band) + "," + field(detector) + ",";
  }

  /** The name in a parsed field, without the apostrophe that {@link #field} adds. */
  public static String name(String parsedField) {
    boolean guarded = parsedField.startsWith("'") && FORMULA.matcher(parsedField).lookingAt();
    return guarded ? parsedField.substring(1) : parsedField;
  }
}
