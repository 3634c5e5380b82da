package org.gainsmith.chain;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Pairs up the names that different programs give to one band, such as 030, 30 and LFI_30GHz. */
public final class BandNames {
  private static final Pattern LAST_NUMBER = Pattern.compile("([1-9]\\d*+)\\D*+$");

  private BandNames() {}

  /**
   * The candidate of the same name; or else the only one that ends in the same number; or else the
   * only candidate of all, unless its number says that it is another band.
   */
  public static Optional<String> match(String band, Collection<String> candidates) {
    if (candidates.contains(band)) {
      return Optional.of(band);
    }
    List<String> matches =
        candidates.stream()
            .filter(candidate -> fits(band, candidate, candidates.size() == 1))
            .toList();
    return matches.size() == 1 ? Optional.of(matches.get(0)) : Optional.empty();
  }

  private static boolean fits(String band, String candidate, boolean alone) {
    boolean numbered = number(band).isPresent() && number(candidate).isPresent();
    return numbered ? number(candidate).equals(number(band)) : alone;
  }

  private static Optional<String> number(String name) {
    Matcher match = LAST_NUMBER.matcher(name);
    return match.find() ? Optional.of(match.group(1)) : Optional.empty();
  }
}
