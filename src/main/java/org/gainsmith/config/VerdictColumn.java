package org.gainsmith.config;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Recognises a column that says which rows of a list of PIDs are meant, and which are not. */
final class VerdictColumn {
  private static final Pattern GOOD_HEADING =
      Pattern.compile("(is[ _]?)?(accept|good|ok|use|usable|keep|valid|includ|pass).*");
  private static final Pattern BAD_HEADING =
      Pattern.compile("(is[ _]?)?(bad|reject|exclu|flag|mask|drop|cut|skip|jump).*");
  private static final Pattern COUNTER_HEADING =
      Pattern.compile("|index|unnamed.*|row|id|n|no\\.?|day|od");
  private static final Pattern GOOD =
      Pattern.compile("ok|good|accept(ed)?|keep|pass(ed)?|fine|valid");
  private static final Pattern YES = Pattern.compile("1([.,]0+)?|true|t|yes|y|x|✓");
  private static final Pattern NO = Pattern.compile("0([.,]0+)?|false|f|no|n|-|");

  private VerdictColumn() {}

  /**
   * Whether these values mark some row as not meant.
   *
   * @param heading empty if the column has none
   */
  static boolean selects(String heading, List<String> cells) {
    String name = heading.toLowerCase(Locale.ROOT);
    Set<String> values =
        cells.stream().map(cell -> cell.toLowerCase(Locale.ROOT)).collect(Collectors.toSet());
    boolean anyYes = values.stream().anyMatch(YES.asMatchPredicate());
    boolean anyNo = values.stream().anyMatch(NO.asMatchPredicate());
    if (values.stream().anyMatch(GOOD.asMatchPredicate())) {
      return true;
    }
    if (GOOD_HEADING.matcher(name).matches() && anyYes) {
      return true;
    }
    if (BAD_HEADING.matcher(name).matches() && anyNo && !values.equals(Set.of(""))) {
      return true;
    }
    boolean countsRows = values.equals(Set.of("0", "1")) && COUNTER_HEADING.matcher(name).matches();
    return anyYes
        && anyNo
        && !countsRows
        && values.stream().allMatch(YES.asMatchPredicate().or(NO.asMatchPredicate()));
  }
}
