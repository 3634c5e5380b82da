package org.gainsmith.run.maps;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;

/** Makes users' names fit for files and HDF5 groups, keeping different names different. */
public final class FileNames {
  private FileNames() {}

  /** Letters, digits, hyphens and underscores stay; any other byte becomes % and its hex code. */
  public static String of(String name) {
    StringBuilder safe = new StringBuilder();
    for (byte b : name.getBytes(StandardCharsets.UTF_8)) {
      boolean plain = b > 0 && (Character.isLetterOrDigit(b) || b == '-' || b == '_');
      safe.append(plain ? Character.toString(b) : "%" + HexFormat.of().toHexDigits(b));
    }
    return safe.toString();
  }
}
