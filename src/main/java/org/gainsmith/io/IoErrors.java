package org.gainsmith.io;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;

/** Puts the system's file errors into words. */
public final class IoErrors {
  private IoErrors() {}

  /** The cause alone, since Java's messages for the common errors hold only the path. */
  public static String reason(IOException error) {
    if (error instanceof NoSuchFileException) {
      return "no such file";
    }
    if (error instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (error instanceof FileAlreadyExistsException exists) {
      return exists.getFile() + " is in the way";
    }
    String text = error instanceof FileSystemException fs ? fs.getReason() : error.getMessage();
    return Objects.requireNonNullElse(text, "input/output error");
  }
}
