package org.gainsmith.sky.fits;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import nom.tam.fits.HeaderCard;
import org.gainsmith.io.BadInputException;

/** The keywords of one FITS header. It is read apart from its data so that sizes can be checked. */
final class FitsHeader {
  static final int BLOCK_BYTES = 2880;
  static final int CARD_BYTES = 80;
  private static final int MAX_BLOCKS = 10_000;

  static {
    FitsLog.silence();
  }

  private final Path file;
  private final Map<String, String> cards = new HashMap<>();

  /** Reads up to and including the block that holds END. */
  FitsHeader(Path file, InputStream in) throws IOException {
    this.file = file;
    for (int blocks = 0; blocks < MAX_BLOCKS; blocks++) {
      String block = new String(in.readNBytes(BLOCK_BYTES), StandardCharsets.ISO_8859_1);
      if (block.length() < BLOCK_BYTES) {
        throw new EOFException();
      }
      for (int at = 0; at < BLOCK_BYTES; at += CARD_BYTES) {
        String card = block.substring(at, at + CARD_BYTES);
        String key = card.substring(0, 8).trim().toUpperCase(Locale.ROOT);
        if (key.equals("END")) {
          return;
        }
        if (card.charAt(8) == '=') {
          cards.putIfAbsent(key, card);
        }
      }
    }
    throw problem("is damaged: a FITS header has no END");
  }

  /** The value of the first of these keywords that has one, or else the empty string. */
  String text(String... keys) {
    for (String key : keys) {
      String card = cards.get(key);
      String value = card == null ? "" : value(key, card);
      if (!value.isEmpty()) {
        return value;
      }
    }
    return "";
  }

  /** As {@link #text}, in upper case. */
  String word(String... keys) {
    return text(keys).toUpperCase(Locale.ROOT);
  }

  double number(String key, double fallback) {
    String text = word(key);
    try {
      return text.isEmpty() ? fallback : Double.parseDouble(text.replace('D', 'E'));
    } catch (NumberFormatException e) {
      throw problem(key + " = " + text + " is not a number");
    }
  }

  /** A size or an index. */
  long count(String key, long fallback) {
    if (text(key).isEmpty()) {
      return fallback;
    }
    double value = number(key, 0);
    if (!(value >= 0 && value < 1e15 && value == Math.rint(value))) {
      throw problem(key + " = " + text(key) + " is not a usable size");
    }
    return (long) value;
  }

  /** Length of the data that follow, padded to whole blocks. */
  long dataBytes() {
    long axes = Math.min(count("NAXIS", 0), 999);
    double elements = axes == 0 ? 0 : 1;
    for (int axis = 1; axis <= axes; axis++) {
      elements *= (double) count("NAXIS" + axis, 0);
    }
    double bytes = (elements + (double) count("PCOUNT", 0)) * Math.abs(number("BITPIX", 8)) / 8;
    return (long) (Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES);
  }

  BadInputException problem(String cause) {
    return new BadInputException(file, cause);
  }

  private String value(String key, String card) {
    // FITS allows only ASCII, but units are met with a micro sign or mu, in UTF-8 or Latin-1.
    String ascii = card.replaceAll("\u00C2?\u00B5|\u00CE\u00BC", "u");
    try {
      String value = HeaderCard.create(ascii).getValue();
      return value == null ? "" : value.trim();
    } catch (IllegalArgumentException | IllegalStateException e) {
      throw problem("is damaged: the keyword " + key + " cannot be read");
    }
  }
}
