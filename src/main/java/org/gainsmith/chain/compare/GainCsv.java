package org.gainsmith.chain.compare;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.CsvText;
import org.gainsmith.io.TextFile;

/** Reads a table of gains as programs and spreadsheets save it, with its rows in any order. */
final class GainCsv {
  private static final int MAX_PID = 100_000_000;
  private static final Pattern HEADER = Pattern.compile("(?im)^(?!#)(.*\\bpid\\b.*)$");
  private static final Pattern COMMENTED_HEADER = Pattern.compile("(?im)^#(.*\\bpid\\b.*)$");

  /** Another unit stays in the column's name, so that it is not taken for this one. */
  private static final Pattern UNIT = Pattern.compile(" *[(\\[]v/k(_?cmb)?[)\\]]");

  private static final List<String> DELIMITERS = List.of("\t", ";", ",");
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d++)?");
  private static final List<String> REQUIRED = List.of("detector", "pid", "gain");
  private static final List<String> USED =
      List.of("band", "detector", "pid", "gain", "sigma", "accepted");
  private static final Map<String, Pattern> LOOKALIKES =
      Map.of(
          "accepted",
          Pattern.compile(
              "(is_)?(accept|good|valid|ok|used?|bad|flag(ged)?|reject(ed)?|excluded?)"),
          "sigma",
          Pattern.compile("sigma *[(\\[].*"));

  /** As a spreadsheet may write a thousand and more, in one language or another. */
  private static final Pattern GROUPED = Pattern.compile("[1-9]\\d{0,2}[.,]\\d{3}");

  private static final List<String> MISSING = List.of("", "nan", "na", "#n/a");

  private final Path file;
  private final Map<List<String>, Rows> detectors = new LinkedHashMap<>();
  private List<String> columns = List.of();
  private String delimiter = ",";
  private long line;

  private record Rows(
      BitSet seen, IntStream.Builder pids, DoubleStream.Builder gain, DoubleStream.Builder sigma) {}

  private GainCsv(Path file) {
    this.file = file;
  }

  static List<Curve> read(Path file) {
    GainCsv table = new GainCsv(file);
    table.parse(TextFile.read(file));
    List<Curve> curves = new ArrayList<>();
    table.detectors.forEach(
        (key, rows) ->
            curves.add(
                Curve.ofFinite(
                    key.get(0),
                    key.get(1),
                    rows.pids().build().toArray(),
                    rows.gain().build().toArray(),
                    rows.sigma().build().toArray())));
    if (curves.isEmpty()) {
      throw new BadInputException(file, "has no rows of gains");
    }
    return curves;
  }

  /** The header is the first line that names the columns; failing that, a comment as NumPy's. */
  private Matcher findHeader(String text) {
    for (Pattern pattern : List.of(HEADER, COMMENTED_HEADER)) {
      Matcher header = pattern.matcher(text);
      while (header.find()) {
        String names = header.group(1).toLowerCase(Locale.ROOT).replace("\"", "");
        names = UNIT.matcher(names).replaceAll("");
        delimiter = DELIMITERS.stream().filter(names::contains).findFirst().orElse(" ");
        String[] fields =
            delimiter.equals(" ") ? names.strip().split(" +", -1) : names.split(delimiter, -1);
        columns = Arrays.stream(fields).map(String::strip).toList();
        if (columns.containsAll(REQUIRED)) {
          requireClearColumns();
          return header;
        }
      }
    }
    throw new BadInputException(
        file, "has no header line with columns named just detector, pid and gain");
  }

  /** A column that is passed over must not be one that changes what the others mean. */
  private void requireClearColumns() {
    for (String column : columns) {
      if (USED.contains(column) && columns.indexOf(column) != columns.lastIndexOf(column)) {
        throw new BadInputException(file, "has two columns named " + column);
      }
      LOOKALIKES.forEach(
          (meant, spellings) -> {
            if (!columns.contains(meant) && spellings.matcher(column).matches()) {
              throw new BadInputException(
                  file,
                  "has a column '%s' but none named just %s; rename it, or remove it"
                      .formatted(column, meant));
            }
          });
    }
  }

  private void parse(String text) {
    Matcher header = findHeader(text);
    long linesBefore = text.substring(0, header.end()).chars().filter(c -> c == '\n').count();
    String body = text.substring(header.end());
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(delimiter)
            .setCommentMarker('#')
            .setIgnoreSurroundingSpaces(!delimiter.isBlank())
            .get();
    try (CSVParser parser =
        CSVParser.parse(
            delimiter.equals(" ")
                ? body.replaceAll("(?m)^[ \\t]+", "").replaceAll("[ \\t]+", " ")
                : body,
            format)) {
      for (CSVRecord row : parser) {
        line = linesBefore + parser.getCurrentLineNumber();
        if (!row.stream().allMatch(String::isBlank)) {
          add(row);
        }
      }
    } catch (IOException | UncheckedIOException e) {
      throw new BadInputException(file, "has a misplaced quotation mark after line " + line, e);
    }
  }

  private void add(CSVRecord row) {
    if (row.stream().skip(columns.size()).anyMatch(field -> !field.isBlank())) {
      throw problem("has more fields than the header");
    }
    // Spaces cannot show a blank cell, so the values after one would move a column.
    if (delimiter.equals(" ") && row.stream().filter(f -> !f.isBlank()).count() < columns.size()) {
      throw problem("has fewer fields than the header");
    }
    String detector = CsvText.name(field(row, "detector"));
    double pid = number(row, "pid");
    if (detector.isEmpty() || !(pid >= 0 && pid <= MAX_PID && pid == Math.rint(pid))) {
      throw problem("needs a detector's name and a whole PID from 0 to " + MAX_PID);
    }
    Rows rows =
        detectors.computeIfAbsent(
            List.of(CsvText.name(field(row, "band")), detector),
            key ->
                new Rows(
                    new BitSet(),
                    IntStream.builder(),
                    DoubleStream.builder(),
                    DoubleStream.builder()));
    if (rows.seen().get((int) pid)) {
      throw problem("repeats PID " + (int) pid + " of " + detector);
    }
    rows.seen().set((int) pid);
    if (accepted(row)) {
      rows.pids().add((int) pid);
      rows.gain().add(number(row, "gain"));
      rows.sigma().add(number(row, "sigma"));
    }
  }

  private boolean accepted(CSVRecord row) {
    String flag = field(row, "accepted");
    if (!columns.contains("accepted") || flag.matches("(?i)true|yes|1([.,]0*)?")) {
      return true;
    }
    // Without a gain there is nothing to accept, so a blank cell is no matter.
    if (flag.matches("(?i)false|no|0([.,]0*)?") || Double.isNaN(number(row, "gain"))) {
      return false;
    }
    throw problem("has \"" + flag + "\" under accepted, which is neither 1 nor 0");
  }

  private String field(CSVRecord row, String column) {
    int index = columns.indexOf(column);
    if (index >= row.size() && REQUIRED.contains(column)) {
      throw problem("has no " + column);
    }
    return index < 0 || index >= row.size() ? "" : row.get(index).strip();
  }

  /** NaN where the field is blank. A comma in a gain is a decimal one; in a PID it is refused. */
  private double number(CSVRecord row, String column) {
    String field = field(row, column);
    // Where commas part the fields, the decimal mark is most likely a point.
    boolean mayGroup = column.equals("pid") || (delimiter.equals(",") && field.contains(","));
    if (mayGroup && GROUPED.matcher(field).matches()) {
      throw problem("has the " + column + " \"" + field + "\", whose mark may part thousands");
    }
    String text = column.equals("pid") ? field : field.replace(',', '.');
    if (NUMBER.matcher(text).matches()) {
      return Double.parseDouble(text);
    }
    if (MISSING.contains(text.toLowerCase(Locale.ROOT))) {
      return Double.NaN;
    }
    throw problem("has the " + column + " \"" + field + "\", which is not a number");
  }

  private BadInputException problem(String problem) {
    return new BadInputException(file, "line " + line + " " + problem);
  }
}
