package org.gainsmith.config;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gainsmith.config.PidRows.Row;
import org.gainsmith.config.ValueType.UnusableValue;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.NpyVector;
import org.gainsmith.tod.Limits;

/** Reads sets of PIDs: numbers and ranges, given in place or in a text, CSV or NumPy file. */
final class PidList {
  // Spreadsheets write 7 as 7.0 or 7,00; three zeros could be a thousand, and are not taken.
  private static final Pattern ITEM =
      Pattern.compile("(\\d{1,18})(?:[.,]0{0,2}|[.,]0{4,})?(?:-(\\d{1,18}))?");
  private static final Pattern SCIENTIFIC = Pattern.compile("\\d(?:[.,]\\d{0,20})?[eE]\\+?0?\\d");
  private static final Pattern SEPARATORS = Pattern.compile("[\\s,;\\[\\]]+");

  private final BitSet pids = new BitSet();

  private PidList() {}

  static List<Integer> parse(List<?> items, Path folder, boolean mayHaveCount) {
    PidList list = new PidList();
    for (Object item : items) {
      String text = PidRows.joinRanges(item.toString());
      if (item instanceof String name && !text.matches("\\[?[-–\\d\\s,;.]*]?")) {
        list.addFile(ValueType.path().parser().parse(name, folder), mayHaveCount);
      } else {
        SEPARATORS.splitAsStream(text).filter(word -> !word.isEmpty()).forEach(list::add);
      }
    }
    return list.pids.stream().boxed().toList();
  }

  /** The shortest spelling of ascending PIDs, such as {@code 7, 20-35}. */
  static String ranges(List<Integer> ascending) {
    List<String> ranges = new ArrayList<>();
    int start = 0;
    for (int i = 1; i <= ascending.size(); i++) {
      if (i == ascending.size() || ascending.get(i) != ascending.get(i - 1) + 1) {
        ranges.add(ascending.get(start) + (i - start > 1 ? "-" + ascending.get(i - 1) : ""));
        start = i;
      }
    }
    return String.join(", ", ranges);
  }

  private void add(String item) {
    Matcher match = ITEM.matcher(SCIENTIFIC.matcher(item).matches() ? inFull(item) : item);
    if (!match.matches()) {
      throw new UnusableValue("'" + item + "' is not a PID or a range of PIDs");
    }
    long first = Long.parseLong(match.group(1));
    long last = match.group(2) == null ? first : Long.parseLong(match.group(2));
    if (last < first) {
      throw new UnusableValue("the range " + item + " runs backwards");
    }
    if (last > Limits.MAX_PID) {
      throw new UnusableValue(last + " is above the largest PID, " + Limits.MAX_PID);
    }
    pids.set((int) first, (int) last + 1);
  }

  /** A spreadsheet shows PID 24901 as 2.49E+04, which must not become 24900. */
  private static String inFull(String scientific) {
    BigDecimal number = new BigDecimal(scientific.replace(',', '.'));
    if (number.scale() < 0) {
      throw new UnusableValue("'" + scientific + "' may be rounded; write all of the PID's digits");
    }
    return number.stripTrailingZeros().toPlainString();
  }

  private void addFile(Path file, boolean mayHaveCount) {
    PidList found = new PidList();
    int count = NpyVector.isNpy(file) ? found.addArray(file) : found.addText(file, mayHaveCount);
    if (count > 2 && found.pids.length() <= 2) {
      throw new BadInputException(
          file, "holds only 0 and 1, like a mask; list the PIDs themselves");
    }
    pids.or(found.pids);
  }

  /** Returns the number of items. */
  private int addArray(Path file) {
    double[] numbers = NpyVector.read(file);
    try {
      for (double number : numbers) {
        add(number == (long) number ? Long.toString((long) number) : Double.toString(number));
      }
    } catch (UnusableValue e) {
      throw new BadInputException(file, String.valueOf(e.getMessage()), e);
    }
    return numbers.length;
  }

  /** Returns the number of items. */
  private int addText(Path file, boolean mayHaveCount) {
    int count = 0;
    for (Row row : PidTable.items(file, mayHaveCount)) {
      try {
        row.filled().forEach(this::add);
      } catch (UnusableValue e) {
        throw SettingsTable.problemAt(file, row.line(), String.valueOf(e.getMessage()));
      }
      count += row.filled().size();
    }
    return count;
  }
}
