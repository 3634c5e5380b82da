package org.gainsmith.io;

import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Locale;

/**
 * Finds a detector among another file's, where {@code 27M} may be spelt {@code LFI27M} or {@code
 * 27-m}.
 */
public final class DetectorNames {
  private DetectorNames() {}

  /** The label of a band's detector or template, which is unique in a run: {@code 030/27M}. */
  public static String label(String band, String name) {
    return band + "/" + name;
  }

  /** The names that are this detector's own, or failing that, other spellings of it. */
  public static List<String> matches(String detector, Collection<String> names) {
    List<String> same = names.stream().filter(detector::equals).toList();
    return same.isEmpty()
        ? names.stream().filter(name -> bare(name).equals(bare(detector))).toList()
        : same;
  }

  /** The one of a beam file's names that stands for this detector. */
  public static String find(Path file, String detector, Collection<String> names) {
    List<String> matches = matches(detector, names);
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

  /** The other radiometer of a horn; a name that ends in neither M nor S is its own partner. */
  public static String partner(String name) {
    int arm = name.isEmpty() ? -1 : "MSms".indexOf(name.charAt(name.length() - 1));
    return arm < 0 ? name : name.substring(0, name.length() - 1) + "SMsm".charAt(arm);
  }

  private static String bare(String name) {
    return name.toUpperCase(Locale.ROOT).replaceAll("^LFI|[-_\\s]", "");
  }
}
