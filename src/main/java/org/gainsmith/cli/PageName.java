package org.gainsmith.cli;

import java.nio.file.Path;
import org.gainsmith.io.BadInputException;

/** Guards a page's {@code --output}, so that a slip does not replace a chain or a table. */
final class PageName {
  private PageName() {}

  static Path require(Path file) {
    if (!String.valueOf(file.getFileName()).matches("(?i).+\\.html?")) {
      throw new BadInputException(file, "--output must name a file that ends in .html");
    }
    return file;
  }
}
