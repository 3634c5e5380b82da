package org.gainsmith.io;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** The one place where users' text files are decoded. */
public final class TextFile {
  private static final long MAX_BYTES = 1L << 30;

  private TextFile() {}

  /**
   * Reads UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or else Windows-1252. Line
   * ends become {@code \n} and no-break spaces plain ones.
   */
  public static String read(Path file) {
    byte[] bytes;
    try {
      if (Files.size(file) > MAX_BYTES) {
        throw new BadInputException(file, "is over 1 GiB, too large for a text input");
      }
      bytes = Files.readAllBytes(file);
    } catch (IOException e) {
      throw new BadInputException(file, IoErrors.reason(e), e);
    }
    if (bytes.length > 3 && bytes[0] == 'P' && bytes[1] == 'K' && bytes[2] == 3) {
      throw new BadInputException(file, "is a workbook or zip archive, not text; save it as CSV");
    }
    String text = decode(bytes).replace("\uFEFF", "").replace('\u00A0', ' ');
    if (text.indexOf('\0') >= 0) {
      throw new BadInputException(file, "is not a text file");
    }
    return text.replace("\r\n", "\n").replace('\r', '\n');
  }

  private static String decode(byte[] bytes) {
    if (bytes.length >= 4 && bytes[2] == 0 && bytes[3] == 0) {
      return new String(bytes, Charset.forName("UTF-32LE"));
    }
    if (bytes.length >= 4 && bytes[0] == 0 && bytes[1] == 0) {
      return new String(bytes, Charset.forName("UTF-32BE"));
    }
    if (bytes.length >= 2 && (bytes[0] == (byte) 0xFF || bytes[1] == 0)) {
      return new String(bytes, StandardCharsets.UTF_16LE);
    }
    if (bytes.length >= 2 && (bytes[0] == (byte) 0xFE || bytes[0] == 0)) {
      return new String(bytes, StandardCharsets.UTF_16BE);
    }
    try {
      return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException notUtf8) {
      return new String(bytes, Charset.forName("windows-1252"));
    }
  }
}
