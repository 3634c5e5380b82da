package org.gainsmith.run.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.Collectors;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.IoErrors;
import org.gainsmith.parallel.Communicator;

/** Short hashes of content: the first 96 bits of its SHA-256. */
final class Digests {
  private static final int BYTES = 12;

  private Digests() {}

  static String ofText(String text) {
    return HexFormat.of().formatHex(sha256().digest(text.getBytes(UTF_8)), 0, BYTES);
  }

  /** Numbers as text that, unlike their decimal form, is the same in every release of Java. */
  static String exactly(double... values) {
    return Arrays.stream(values).mapToObj(Double::toHexString).collect(Collectors.joining(" "));
  }

  /** Every rank must call it; only the first reads the file. */
  static String ofFile(Path file, Communicator world) {
    byte[] digest = world.broadcast(world.rank() == 0 ? read(file) : new byte[0], 0);
    return HexFormat.of().formatHex(digest, 0, BYTES);
  }

  private static byte[] read(Path file) {
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw new BadInputException(file, Files.isDirectory(file) ? "is a folder" : "is not a file");
    }
    MessageDigest digest = sha256();
    try (InputStream in = Files.newInputStream(file)) {
      in.transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest));
    } catch (IOException e) {
      throw new BadInputException(file, IoErrors.reason(e), e);
    }
    return digest.digest();
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime has SHA-256", e);
    }
  }
}
