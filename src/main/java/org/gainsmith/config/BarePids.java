package org.gainsmith.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gainsmith.config.PidRows.Row;
import org.gainsmith.io.BadInputException;

/**
 * Finds the PIDs in a text file without a heading. It passes over a title and over remarks, and
 * refuses a number that could as well be part of either, or of another column.
 */
final class BarePids {
  private static final Pattern FREQUENCY = Pattern.compile("(?i)[\\d.]+[ _-]?[GM]Hz\\b.*");
  private static final Pattern NAMES_A_LIST = Pattern.compile("(?i)\\b(pids|scans|rings|list)\\b");
  private static final Pattern LABELLED_PIDS =
      Pattern.compile("(?i).*(pid|scan|ring|bad|exclu|jump)\\w* ?[:=] ?\\d[-\\d ,;]*");

  /** A row's leading numbers, and the words after them. */
  private record Entry(Row row, List<String> numbers, String remark) {
    static Entry of(Row row) {
      List<String> cells = row.filled();
      List<String> numbers =
          cells.stream().takeWhile(cell -> !cell.matches("(?s)\\p{L}.*")).toList();
      return new Entry(row, numbers, String.join(" ", cells.subList(numbers.size(), cells.size())));
    }

    String text() {
      return String.join(" ", row.filled());
    }
  }

  private final PidRows source;
  private final List<Entry> entries = new ArrayList<>();

  BarePids(PidRows source) {
    this.source = source;
    for (Row row : source.rows()) {
      Entry entry = Entry.of(row);
      boolean namesBand = FREQUENCY.matcher(entry.text()).matches();
      if (entries.isEmpty() && LABELLED_PIDS.matcher(entry.text()).matches()) {
        throw source.problem(
            row, "could be a title or hold PIDs; give the PIDs lines of their own");
      }
      if (!entries.isEmpty() && namesBand) {
        throw source.problem(row, "begins another band's list; give each band a file of its own");
      }
      if (!entries.isEmpty() || !(entry.numbers().isEmpty() || namesBand)) {
        entries.add(entry);
      }
    }
  }

  List<Row> items(boolean mayHaveCount) {
    if (entries.isEmpty()) {
      if (!source.rows().isEmpty()) {
        throw new BadInputException(source.file(), "holds no PIDs; head their column 'pid'");
      }
      return List.of();
    }
    entries.forEach(this::refuseUnclearNumbers);
    refuseNumberInTitle();
    if (isTable()) {
      throw new BadInputException(
          source.file(), "has several columns of numbers; head the PIDs' one 'pid'");
    }
    if (VerdictColumn.selects("", entries.stream().map(Entry::remark).toList())) {
      throw new BadInputException(
          source.file(), "has a column of verdicts; keep only the rows that are meant, without it");
    }
    Entry first = entries.get(0);
    if (mayHaveCount && first.numbers().equals(List.of(Integer.toString(entries.size() - 1)))) {
      throw source.problem(
          first.row(),
          first.numbers().get(0)
              + " could be a PID or the count of those below;"
              + " put # before a count, or the heading 'pid' above a PID");
    }
    // A later row without a number is passed on whole, to be refused as no PID.
    return entries.stream()
        .map(e -> e.numbers().isEmpty() ? e.row() : new Row(e.row().line(), e.numbers()))
        .toList();
  }

  private void refuseUnclearNumbers(Entry entry) {
    String joined = String.join(",", entry.numbers());
    if (joined.matches("\\d{1,3},\\d{3}")
        && (entries.size() > 1 || source.text().contains(joined))) {
      throw source.problem(
          entry.row(), "'" + joined + "' could be one PID or two; put one on each line");
    }
    if (entry.numbers().size() > 1 && !entry.remark().isEmpty()) {
      throw source.problem(
          entry.row(),
          "'%s' could be a PID or a part of the remark; put # before a remark"
              .formatted(entry.numbers().get(entry.numbers().size() - 1)));
    }
  }

  /** "2013 release" above a list looks just like a PID with a remark. */
  private void refuseNumberInTitle() {
    Entry first = entries.get(0);
    boolean sharesCell = source.spaced() && !first.remark().isEmpty();
    if (!sharesCell || entries.size() == 1) {
      return;
    }
    boolean onlyRemark = entries.stream().skip(1).allMatch(entry -> entry.remark().isEmpty());
    boolean outOfOrder = !ascend(entries) && ascend(entries.subList(1, entries.size()));
    if (onlyRemark || outOfOrder || NAMES_A_LIST.matcher(first.remark()).find()) {
      throw source.problem(
          first.row(),
          first.numbers().get(0)
              + " could be a PID or a part of a title; put # before a title, or before a remark");
    }
  }

  /** Whether the rows could be those of a table, and not a list that runs over several lines. */
  private boolean isTable() {
    long columnsUsed =
        entries.stream()
            .filter(entry -> !entry.numbers().isEmpty())
            .map(entry -> entry.row().cells().indexOf(entry.numbers().get(0)))
            .distinct()
            .count();
    Map<Integer, Long> rowsOfWidth =
        entries.stream()
            .filter(entry -> entry.numbers().size() > 1)
            .collect(Collectors.groupingBy(e -> e.numbers().size(), Collectors.counting()));
    if (rowsOfWidth.isEmpty()) {
      return columnsUsed > 1;
    }
    if (entries.size() == 1) {
      return isLoneRowOfTable(entries.get(0));
    }
    long commonest = rowsOfWidth.values().stream().max(Long::compare).orElseThrow();
    boolean sameCells = entries.stream().map(e -> e.row().cells().size()).distinct().count() == 1;
    boolean hasBlank =
        entries.stream().anyMatch(e -> e.row().filled().size() < e.row().cells().size());
    return columnsUsed > 1
        || commonest == entries.size()
        || (sameCells && hasBlank)
        || entries.stream().anyMatch(entry -> !ascend(List.of(entry)))
        || (2 * commonest >= entries.size() && !ascend(entries));
  }

  private boolean isLoneRowOfTable(Entry entry) {
    int at = source.rows().indexOf(entry.row());
    boolean underNames =
        at > 0
            && !source.spaced()
            && source.rows().get(at - 1).filled().size() == entry.numbers().size();
    return underNames || String.join(",", entry.numbers()).matches("\\d+,(0+|1)([eE].*)?");
  }

  private static boolean ascend(List<Entry> entries) {
    double[] numbers =
        entries.stream()
            .flatMap(entry -> entry.numbers().stream())
            .map(cell -> cell.replaceFirst("(?<=\\d)-.*", ""))
            .filter(cell -> cell.matches("\\d+\\.?\\d*([eE]\\+?\\d+)?"))
            .mapToDouble(Double::parseDouble)
            .toArray();
    return IntStream.range(1, numbers.length).allMatch(i -> numbers[i] > numbers[i - 1]);
  }
}
