package org.gainsmith.sky;

import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.gainsmith.io.BadInputException;

/**
 * Finds a detector in a beam file, where {@code 27M} may be spelt {@code LFI27M} or {@code 27-m}.
 */
final class DetectorNames {
  private DetectorNames() {}

  /** The one of a file's names that stands for this detector. */
  static String find(Path file, String detector, Collection<String> names) {
    List<String> matches = names.stream().filter(detector::equals).toList();
    if (matches.isEmpty()) {
      matches = names.stream().filter(name -> bare(name).equals(bare(detector))).toList();
    }
    if (matches.size() > 1) {
      throw new BadInputException(file, "lists the detector " + detector + " more than once");
    }
    if (matches.isEmpty()) {
      String some = String.join(", ", names.stream().limit(8).toList());
      throw new BadInputException(
          file,
          "has no beam for the detector "
              + detector
              + "; it lists "
              + (names.isEmpty() ? "none" : some)
              + (names.size() > 8 ? ", ..." : ""));
    }
    return matches.get(0);
  }

  private static String bare(String name) {
    return name.toUpperCase(Locale.ROOT).replaceAll("^LFI|[-_\\s]", "");
  }
}
