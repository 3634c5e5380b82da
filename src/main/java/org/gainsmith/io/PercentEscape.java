package org.gainsmith.io;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;

/**
 * Makes users' names fit for paths and HDF5 groups, and keeps different names different. Letters,
 * digits and a few marks stay; any other byte of the name's UTF-8 becomes % and its hex code.
 * Stored files bear these names, so neither set of marks may change.
 */
public enum PercentEscape {
  /** For maps and calibrated data. */
  OUTPUT_FILES("_-"),

  /** For exports, where other programs look a band up by a name such as {@code 0.4-Haslam}. */
  EXPORTS("_-+.");

  private final String marks;

  PercentEscape(String marks) {
    this.marks = marks;
  }

  /** A leading dot is always escaped: it would hide a file, or name a parent folder. */
  public String escape(String name) {
    StringBuilder safe = new StringBuilder();
    for (byte b : name.getBytes(StandardCharsets.UTF_8)) {
      boolean plain = b > 0 && (Character.isLetterOrDigit(b) || marks.indexOf(b) >= 0);
      boolean leadingDot = b == '.' && safe.isEmpty();
      safe.append(
          plain && !leadingDot ? Character.toString(b) : "%" + HexFormat.of().toHexDigits(b));
    }
    return safe.toString();
  }

  /** Undoes either escape; a % that starts no escape is itself. */
  public static String unescape(String name) {
    String encoded = name.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2b");
    return URLDecoder.decode(encoded, StandardCharsets.UTF_8);
  }
}
