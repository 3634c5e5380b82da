package org.gainsmith.sky.fits;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The layout of one column of a FITS binary table.
 *
 * @param type the letter of its TFORM
 * @param repeat its elements in one row
 * @param bytes its share of one row
 * @param blank the stored value that stands for none, or NaN
 */
record FitsColumn(
    String name,
    String unit,
    char type,
    long repeat,
    long bytes,
    double scale,
    double zero,
    double blank) {

  private static final Pattern FORM = Pattern.compile("(\\d{0,10})([LXBIJKAEDCMPQ]).*");

  /** HEALPix's mark for a pixel without data. */
  static final float UNSEEN = -1.6375e30f;

  static List<FitsColumn> allOf(FitsHeader header) {
    List<FitsColumn> columns = new ArrayList<>();
    long fields = header.count("TFIELDS", 0);
    for (int n = 1; n <= fields; n++) {
      Matcher form = FORM.matcher(header.word("TFORM" + n));
      if (!form.matches()) {
        throw header.problem("is damaged: TFORM" + n + " is missing or not a column format");
      }
      long repeat = form.group(1).isEmpty() ? 1 : Long.parseLong(form.group(1));
      char type = form.group(2).charAt(0);
      boolean integer = "BIJK".indexOf(type) >= 0;
      columns.add(
          new FitsColumn(
              header.text("TTYPE" + n),
              header.text("TUNIT" + n),
              type,
              repeat,
              type == 'X' ? (repeat + 7) / 8 : repeat * elementBytes(type),
              header.number("TSCAL" + n, 1),
              header.number("TZERO" + n, 0),
              header.number(integer ? "TNULL" + n : "BAD_DATA", Double.NaN)));
    }
    if (columns.stream().mapToLong(FitsColumn::bytes).sum() != header.count("NAXIS1", 0)) {
      throw header.problem("is damaged: its columns do not add up to the row length NAXIS1");
    }
    return columns;
  }

  boolean numeric() {
    return "LBIJKED".indexOf(type) >= 0 && repeat > 0;
  }

  int elementBytes() {
    return elementBytes(type);
  }

  /** Takes one element; NaN stands for any of the marks of a missing value. */
  double next(ByteBuffer buffer) {
    double stored =
        switch (type) {
          case 'E' -> buffer.getFloat();
          case 'D' -> buffer.getDouble();
          case 'K' -> (double) buffer.getLong();
          case 'J' -> buffer.getInt();
          case 'I' -> buffer.getShort();
          case 'B' -> buffer.get() & 0xFF;
          default -> buffer.get() == 'T' ? 1 : 0;
        };
    // UNSEEN is often rescaled along with its map; no sky comes near these values in any unit.
    boolean missing = !(Math.abs(stored) < 1e20) || (float) stored == (float) blank;
    return missing ? Double.NaN : zero + scale * stored;
  }

  private static int elementBytes(char type) {
    return switch (type) {
      case 'I' -> 2;
      case 'J', 'E' -> 4;
      case 'K', 'D', 'C', 'P' -> 8;
      case 'M', 'Q' -> 16;
      default -> 1;
    };
  }
}
