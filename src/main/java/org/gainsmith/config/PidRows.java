package org.gainsmith.config;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.TextFile;

/**
 * A text file of PIDs, split into rows and cells, without its comments and empty rows.
 *
 * @param text the file without its comments
 * @param spaced whether only spaces part the cells, so that a title's words are cells too
 * @param bracketed whether it is one list as Python or JSON write it, and so cannot be a table
 */
record PidRows(Path file, String text, List<PidRows.Row> rows, boolean spaced, boolean bracketed) {
  /** The headings of a column of PIDs. */
  static final Pattern PID_HEADING =
      Pattern.compile("(?i)(pid|scan|ring|pointing[ _]period)([ _]?(id|number))?s?");

  private static final Pattern DASH =
      Pattern.compile("(?i)(?<=\\d) ?(?:[-–]|\\.\\.|to|through|thru) ?(?=\\d)");
  private static final Pattern DELIMITED_HEADING =
      Pattern.compile(
          "(?m)^\"?H\"? *[\t;,|]|[\t;,|] *\"?H\"? *(?=$|[\t;,|])"
              .replace("H", PID_HEADING.pattern()));
  private static final Pattern BRACKETED =
      Pattern.compile(
          "(?:\\w+ *= *)?(?:(?:np\\.)?array\\()?[\\[({]([^\\[\\](){}]*+)[\\])}](?:, *dtype=\\w+)?\\)?");

  /** One row, with its line in the file. */
  record Row(int line, List<String> cells) {
    /** Empty beyond the row's end. */
    String cell(int column) {
      return column < cells.size() ? cells.get(column) : "";
    }

    List<String> filled() {
      return cells.stream().filter(cell -> !cell.isEmpty()).toList();
    }

    boolean startsWithDigit() {
      return cells.get(0).matches("\\d.*");
    }
  }

  /** Writes every spelling of a range as first-last. */
  static String joinRanges(String text) {
    return DASH.matcher(text).replaceAll("-");
  }

  static PidRows read(Path file) {
    String text = TextFile.read(file).replaceAll("(?m)^sep=.$", "");
    // A # within quotes is text, and so is one that begins a spreadsheet's error value.
    text = text.replaceAll("(\"[^\"]*+\"|#N/A\\b|#[A-Z/0]{3,5}[!?])|#.*", "$1");
    // NumPy 2 prints the items of a list as np.int64(7).
    Matcher list = BRACKETED.matcher(text.replaceAll("np\\.\\w+\\(([\\d.]+)\\)", "$1"));
    boolean bracketed = list.find() && list.replaceFirst("").isBlank();
    if (bracketed) {
      list.reset().find();
      String linesAbove = text.substring(0, list.start()).replaceAll("[^\n]", "");
      text = linesAbove + list.group(1).replaceAll("[,;\t\"']", " ");
    }
    char delimiter = delimiter(text);
    String tidy = joinRanges(text).replaceAll("(?m)^ +| +$| +(?= )", "");
    CSVFormat format = CSVFormat.DEFAULT.builder().setDelimiter(delimiter).setTrim(true).get();
    List<Row> rows = new ArrayList<>();
    try (CSVParser parser = CSVParser.parse(tidy, format)) {
      for (CSVRecord record : parser) {
        if (record.stream().anyMatch(cell -> !cell.isEmpty())) {
          rows.add(new Row((int) parser.getCurrentLineNumber(), record.toList()));
        }
      }
    } catch (IOException | UncheckedIOException e) {
      throw new BadInputException(file, "has a stray quotation mark", e);
    }
    return new PidRows(file, text, rows, delimiter == ' ', bracketed);
  }

  /** A heading shows the delimiter best, since the remarks below it may hold others. */
  private static char delimiter(String text) {
    Matcher heading = DELIMITED_HEADING.matcher(text);
    String bare = heading.find() ? heading.group() : text.replaceAll("\"[^\"]*+\"", "");
    return (char) "\t;,|".chars().filter(mark -> bare.indexOf(mark) >= 0).findFirst().orElse(' ');
  }

  BadInputException problem(Row row, String problem) {
    return SettingsTable.problemAt(file, row.line(), problem);
  }
}
