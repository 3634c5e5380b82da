package org.gainsmith.config;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.gainsmith.config.ValueType.UnusableValue;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.TextFile;
import org.gainsmith.tod.Limits;

/** Reads sets of PIDs: numbers and ranges, given in place or in a text or spreadsheet file. */
final class PidList {

  // Spreadsheets write 7 as 7.0 or 7,00; three zeros could be a thousand, and are not taken.
  private static final Pattern ITEM = Pattern.compile("(\\d{1,18})(?:[.,]00?)?(?:-(\\d{1,18}))?");
  private static final Pattern DASH =
      Pattern.compile("(?i)(?<=\\d) ?(?:[-–]|\\.\\.|to|through|thru) ?(?=\\d)");
  private static final Pattern PID_HEADING =
      Pattern.compile("(?i)(pid|scan|ring|pointing[ _]period)([ _]?(id|number))?s?");
  private static final Pattern RANGE_END_HEADING =
      Pattern.compile(
          "(?i)to|last|H[ _]?(end|last|stop|to|max)|(end|last|stop|to|max)[ _]?H"
              .replace("H", PID_HEADING.pattern()));
  private static final Pattern DELIMITED_HEADING =
      Pattern.compile(
          "(?m)^\"?H\"? *[\t;,|]|[\t;,|] *\"?H\"? *(?=$|[\t;,|])"
              .replace("H", PID_HEADING.pattern()));

  private record Row(int line, List<String> cells) {}

  private final BitSet pids = new BitSet();

  private PidList() {}

  static List<Integer> parse(List<?> items, Path folder, boolean mayHaveCount) {
    PidList list = new PidList();
    for (Object item : items) {
      String text = DASH.matcher(item.toString()).replaceAll("-");
      if (item instanceof String name && !text.matches("[-–\\d\\s,;.]*")) {
        list.addFile(ValueType.path().parser().parse(name, folder), mayHaveCount);
      } else {
        Pattern.compile("[\\s,;]+")
            .splitAsStream(text)
            .filter(word -> !word.isEmpty())
            .forEach(list::add);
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
    boolean numpy = item.matches("\\d\\.\\d{1,20}[eE]\\+?0?\\d");
    Matcher match =
        ITEM.matcher(numpy ? new BigDecimal(item).stripTrailingZeros().toPlainString() : item);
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

  private void addFile(Path file, boolean mayHaveCount) {
    String text = TextFile.read(file);
    List<Row> rows = rows(file, text);
    for (int i = 0; i < rows.size(); i++) {
      refuseUnclearRange(file, rows.get(i), i + 1 < rows.size() ? rows.get(i + 1).cells.size() : 0);
    }
    int heading =
        IntStream.range(0, rows.size())
            .filter(i -> pidColumn(rows.get(i)) >= 0 && !startsWithDigit(rows.get(i)))
            // A title such as "Bad scans" has more words than the rows below have columns.
            .filter(
                i -> i + 1 == rows.size() || rows.get(i + 1).cells.size() > pidColumn(rows.get(i)))
            .findFirst()
            .orElse(-1);
    List<Row> items =
        heading >= 0
            ? underHeading(file, rows.get(heading), rows.subList(heading + 1, rows.size()))
            : withoutHeading(file, text, rows, mayHaveCount);
    for (Row row : items) {
      try {
        row.cells.stream().filter(cell -> !cell.isEmpty()).forEach(this::add);
      } catch (UnusableValue e) {
        throw SettingsTable.problemAt(file, row.line, String.valueOf(e.getMessage()));
      }
    }
  }

  /** Taking only a range's ends, or only its start, would leave bad data in without a word. */
  private static void refuseUnclearRange(Path file, Row row, int columnsBelow) {
    if (String.join(" ", row.cells).matches("\\d+ \\p{L}+ \\d+") && row.cells.size() == 3) {
      throw SettingsTable.problemAt(
          file,
          row.line,
          "could be a range or a remark; write first-last, or put # before a remark");
    }
    if (!startsWithDigit(row)
        && columnsBelow == row.cells.size()
        && row.cells.stream().skip(1).anyMatch(RANGE_END_HEADING.asMatchPredicate())) {
      throw SettingsTable.problemAt(
          file, row.line, "heads the ends of ranges; write each as first-last in one column");
    }
  }

  private static List<Row> underHeading(Path file, Row heading, List<Row> rows) {
    if (heading.cells.stream().anyMatch("detector"::equalsIgnoreCase)) {
      throw new BadInputException(
          file, "has a detector column; give each detector its own list under [[band.detector]]");
    }
    int column = pidColumn(heading);
    List<Row> items = new ArrayList<>();
    for (Row row : rows) {
      if (heading.cells.size() == 1 && row.cells.size() > 1) {
        throw SettingsTable.problemAt(file, row.line, "has more columns than the heading");
      }
      items.add(new Row(row.line, row.cells.stream().skip(column).limit(1).toList()));
    }
    return items;
  }

  /** Passes over a title, and over a remark that follows a row's numbers. */
  private static List<Row> withoutHeading(
      Path file, String text, List<Row> rows, boolean mayHaveCount) {
    List<Row> items = new ArrayList<>();
    for (Row row : rows) {
      List<String> cells = row.cells.stream().filter(cell -> !cell.isEmpty()).toList();
      List<String> numbers = cells.stream().takeWhile(cell -> !cell.matches("\\p{L}.*")).toList();
      if (!numbers.isEmpty() || !items.isEmpty()) {
        items.add(new Row(row.line, numbers.isEmpty() ? cells : numbers));
      }
    }
    if (items.isEmpty()) {
      if (!rows.isEmpty()) {
        throw new BadInputException(file, "holds no PIDs; head their column 'pid'");
      }
      return items;
    }
    for (Row row : items) {
      String joined = String.join(",", row.cells);
      if (joined.matches("\\d{1,3},\\d{3}") && (items.size() > 1 || text.contains(joined))) {
        throw SettingsTable.problemAt(
            file, row.line, "'" + joined + "' could be one PID or two; put one on each line");
      }
    }
    List<String> first = items.get(0).cells;
    if (items.size() > 1
        && first.size() > 1
        && items.stream().allMatch(row -> row.cells.size() == first.size())) {
      throw new BadInputException(file, "has several columns of numbers; head the PIDs' one 'pid'");
    }
    if (mayHaveCount && first.equals(List.of(Integer.toString(items.size() - 1)))) {
      throw SettingsTable.problemAt(
          file,
          items.get(0).line,
          first.get(0)
              + " could be a PID or the count of those below;"
              + " put # before a count, or the heading 'pid' above a PID");
    }
    return items;
  }

  private static int pidColumn(Row row) {
    return IntStream.range(0, row.cells.size())
        .filter(i -> PID_HEADING.matcher(row.cells.get(i)).matches())
        .findFirst()
        .orElse(-1);
  }

  private static boolean startsWithDigit(Row row) {
    return row.cells.get(0).matches("\\d.*");
  }

  /** A heading shows the delimiter best, since the remarks below it may hold others. */
  private static char delimiter(String text) {
    Matcher heading = DELIMITED_HEADING.matcher(text);
    String bare = heading.find() ? heading.group() : text.replaceAll("\"[^\"]*+\"", "");
    return (char) "\t;,|".chars().filter(mark -> bare.indexOf(mark) >= 0).findFirst().orElse(' ');
  }

  private static List<Row> rows(Path file, String whole) {
    String text = whole.replaceAll("(?m)^sep=.$", "");
    // A # within quotes is text, and so is one that begins a spreadsheet's error value.
    text = text.replaceAll("(\"[^\"]*+\"|#N/A\\b|#[A-Z/0]{3,5}[!?])|#.*", "$1");
    char delimiter = delimiter(text);
    text = DASH.matcher(text).replaceAll("-").replaceAll("(?m)^ +| +$| +(?= )", "");
    CSVFormat format = CSVFormat.DEFAULT.builder().setDelimiter(delimiter).setTrim(true).get();
    List<Row> rows = new ArrayList<>();
    try (CSVParser parser = CSVParser.parse(text, format)) {
      for (CSVRecord record : parser) {
        if (record.stream().anyMatch(cell -> !cell.isEmpty())) {
          rows.add(new Row((int) parser.getCurrentLineNumber(), record.toList()));
        }
      }
    } catch (IOException | UncheckedIOException e) {
      throw new BadInputException(file, "has a stray quotation mark", e);
    }
    return rows;
  }
}
