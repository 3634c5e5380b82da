package org.gainsmith.config;

import static org.gainsmith.config.PidRows.PID_HEADING;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.gainsmith.config.PidRows.Row;
import org.gainsmith.io.BadInputException;

/**
 * Finds the cells of a text file that hold PIDs. A column is taken only if its heading says so, and
 * only if no other column says that just some of its rows are meant.
 */
final class PidTable {
  private static final Pattern RANGE_END_HEADING =
      Pattern.compile(
          "(?i)to|last|H[ _]?(end|last|stop|to|max)|(end|last|stop|to|max)[ _]?H"
              .replace("H", PID_HEADING.pattern()));

  /** Beside "PIDs" and parted from it by spaces alone, these make a title and not a heading. */
  private static final Pattern TITLE_WORD =
      Pattern.compile("(?i)bad|excluded|rejected|known|list|to|of|for|in|at|with|jumps?|[GM]Hz");

  /** What pandas and R write above a column of values, or what a user may have named it. */
  private static final Pattern VALUES_HEADING =
      Pattern.compile("(?i)0|x|V1|.*(pid|scan|ring|bad|exclu|jump).*");

  private static final Pattern DETECTOR_HEADING =
      Pattern.compile(
          "(?i)(det(ector)?|radiometer|horn|channel|band|freq(uency)?)([ _]?(name|id|ghz))?");

  private final PidRows source;
  private final List<Row> rows;

  private PidTable(PidRows source) {
    this.source = source;
    rows = source.rows();
  }

  /** Rows whose every filled cell should be a PID or a range. */
  static List<Row> items(Path file, boolean mayHaveCount) {
    PidRows source = PidRows.read(file);
    if (source.bracketed()) {
      return source.rows();
    }
    PidTable table = new PidTable(source);
    IntStream.range(0, source.rows().size()).forEach(table::refuseUnclearRange);
    return table
        .underHeading()
        .or(table::besideIndex)
        .orElseGet(() -> new BarePids(source).items(mayHaveCount));
  }

  /** Taking only a range's ends, or only its start, would leave bad data in without a word. */
  private void refuseUnclearRange(int index) {
    Row row = rows.get(index);
    List<String> cells = row.cells();
    if (cells.size() == 3 && String.join(" ", cells).matches("\\d+ \\p{L}+ \\d+")) {
      throw source.problem(
          row, "could be a range or a remark; write first-last, or put # before a remark");
    }
    if (!row.startsWithDigit()
        && index + 1 < rows.size()
        && rows.get(index + 1).cells().size() == cells.size()
        && !(source.spaced()
            && cells.stream().skip(2).anyMatch(c -> c.matches("drop|exclude|skip")))
        && cells.stream().skip(1).anyMatch(RANGE_END_HEADING.asMatchPredicate())) {
      throw source.problem(row, "heads the ends of ranges; write each as first-last in one column");
    }
  }

  private Optional<List<Row>> underHeading() {
    for (int i = 0; i < rows.size(); i++) {
      Row row = rows.get(i);
      int[] columns = pidColumns(row);
      boolean isTitle =
          source.spaced() && row.cells().stream().anyMatch(TITLE_WORD.asMatchPredicate());
      if (columns.length > 0
          && !row.startsWithDigit()
          && !isTitle
          && (i + 1 == rows.size() || rows.get(i + 1).cells().size() > columns[0])) {
        refusePidsAbove(i);
        return Optional.of(column(row, columns, rows.subList(i + 1, rows.size())));
      }
    }
    return Optional.empty();
  }

  private static int[] pidColumns(Row row) {
    return IntStream.range(0, row.cells().size())
        .filter(i -> PID_HEADING.matcher(row.cell(i)).matches())
        .toArray();
  }

  private void refusePidsAbove(int heading) {
    for (Row row : rows.subList(0, heading)) {
      if (row.filled().get(0).matches("\\d+(-\\d+)?") && row.filled().size() == 1) {
        throw source.problem(
            row, "is a number above the heading; move it below, or put # before it");
      }
    }
  }

  private List<Row> column(Row heading, int[] pidColumns, List<Row> body) {
    int column = pidColumns[0];
    int width = heading.cells().size();
    for (Row row : body) {
      if (width == 1 && row.cells().size() > 1) {
        throw source.problem(row, "has more columns than the heading");
      }
      if (source.spaced() && column > 0 && row.cells().size() < width) {
        throw source.problem(row, "has fewer columns than the heading");
      }
      if (row.cell(column).isEmpty()) {
        throw source.problem(row, "has a blank cell under '" + heading.cell(column) + "'");
      }
    }
    if (!body.isEmpty()
        && body.stream()
            .allMatch(r -> r.cells().size() > width && r.cell(column + 1).matches("\\d+"))) {
      throw source.problem(body.get(0), "has more columns than the heading; is one an index?");
    }
    for (int other : pidColumns) {
      if (body.stream().anyMatch(row -> !row.cell(other).equals(row.cell(column)))) {
        throw source.problem(
            heading,
            "both '%s' and '%s' could head the PIDs; rename one"
                .formatted(heading.cell(column), heading.cell(other)));
      }
    }
    for (int other = 0; other < width; other++) {
      if (other != column) {
        refuseSelection(heading.cell(other), cells(body, other));
      }
    }
    return only(body, column);
  }

  private void refuseSelection(String heading, List<String> values) {
    boolean varies = values.stream().distinct().count() > 1;
    if (heading.equalsIgnoreCase("detector")
        || (varies && DETECTOR_HEADING.matcher(heading).matches())) {
      throw new BadInputException(
          source.file(),
          "has a %s column; give each its own list, under [[band]] or [[band.detector]]"
              .formatted(heading));
    }
    if (VerdictColumn.selects(heading, values)) {
      throw new BadInputException(
          source.file(),
          "has a column of verdicts, '"
              + heading
              + "'; keep only the rows that are meant, without it");
    }
  }

  /** The two columns that pandas and R write for a plain list: a row number, and the values. */
  private Optional<List<Row>> besideIndex() {
    if (rows.size() < 2 || !rows.stream().allMatch(row -> row.cells().size() == 2)) {
      return Optional.empty();
    }
    Row heading = rows.get(0);
    List<Row> body = rows.subList(1, rows.size());
    List<String> index = cells(body, 0);
    if (!heading.cell(0).isEmpty() || index.stream().allMatch(String::isEmpty)) {
      return Optional.empty();
    }
    int start = index.get(0).equals("1") ? 1 : 0;
    boolean counts =
        IntStream.range(0, index.size()).allMatch(i -> index.get(i).equals("" + (start + i)));
    boolean flags = cells(body, 1).stream().allMatch(cell -> cell.matches("[01]|\\D+"));
    if (!counts || flags || !VALUES_HEADING.matcher(heading.cell(1)).matches()) {
      throw source.problem(heading, "heads an index and a column; head the PIDs' one 'pid'");
    }
    return Optional.of(column(heading, new int[] {1}, body));
  }

  private static List<String> cells(List<Row> body, int column) {
    return body.stream().map(row -> row.cell(column)).toList();
  }

  private static List<Row> only(List<Row> body, int column) {
    return body.stream().map(row -> new Row(row.line(), List.of(row.cell(column)))).toList();
  }
}
