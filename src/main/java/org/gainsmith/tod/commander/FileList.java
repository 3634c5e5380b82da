package org.gainsmith.tod.commander;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.TextFile;
import org.gainsmith.tod.Limits;

/** Commander's list of PIDs: a row count, then rows of {@code PID "path" weight theta phi}. */
final class FileList {
  private static final String GAP = "[\\s,;]";
  private static final Pattern COUNT = Pattern.compile("(\\d{1,9})" + GAP + "*+(?:[#!].*)?");
  private static final Pattern ROW = Pattern.compile("\\+?(\\d++)(?:\\.0*+)?" + GAP + "++(.+)");
  private static final Pattern QUOTED =
      Pattern.compile("[\"“]++([^\"”]++)[\"”]++(.*)|['‘]([^'’]++)['’](.*)");
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eEdD][-+]?\\d++)?|(?i:nan)");
  private static final Pattern HEADING =
      Pattern.compile("(?i)\"?(pid|scan|ring)\\w*+\"?[\\s,;]++\"?(path|file)\\D*+");
  private static final Pattern VERDICTS =
      Pattern.compile(
          "(?i)\\b(accept(ed)?|good|bad|flag(ged)?|used?|reject(ed)?|excluded?|status)\\b");
  private static final Pattern TOKEN = Pattern.compile("[^\\s,;]+");
  private static final Pattern COMMENT = Pattern.compile("\\s[#!].*");

  /** One PID; the path is as written, and the weight NaN if there is none. */
  record Row(int pid, String path, double weight, int line) {}

  private final Path list;
  private final TreeMap<Integer, Row> rows = new TreeMap<>();

  FileList(Path list) {
    this.list = list;
    List<String> lines = TextFile.read(list).lines().map(String::strip).toList();
    int count = -1;
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      if (line.startsWith("#") || line.startsWith("!") || !TOKEN.matcher(line).find()) {
        continue;
      }
      if (rows.isEmpty() && HEADING.matcher(line).matches()) {
        if (VERDICTS.matcher(line).find()) {
          throw problem(i + 1, "heads a column of verdicts; list only the PIDs to use, without it");
        }
        continue;
      }
      Matcher counted = COUNT.matcher(line);
      if (count < 0 && rows.isEmpty() && counted.matches()) {
        count = Integer.parseInt(counted.group(1));
        continue;
      }
      Row row = parse(line, i + 1);
      Row earlier = rows.put(row.pid(), row);
      if (earlier != null) {
        throw problem(i + 1, "duplicate PID " + row.pid() + ", also on line " + earlier.line());
      }
    }
    if (count >= 0 && count != rows.size()) {
      throw new BadInputException(
          list,
          "the count on its first line is " + count + ", but it has " + rows.size() + " rows");
    }
    if (rows.isEmpty()) {
      throw new BadInputException(list, "lists no PIDs");
    }
  }

  private Row parse(String text, int line) {
    Matcher row = ROW.matcher(text);
    if (!row.matches()) {
      throw problem(line, "expected PID \"path\" weight theta phi, not " + excerpt(text));
    }
    if (Double.parseDouble(row.group(1)) > Limits.MAX_PID) {
      throw problem(
          line, "PID " + excerpt(row.group(1)) + " is above the limit of " + Limits.MAX_PID);
    }
    int pid = Integer.parseInt(row.group(1));
    Matcher quoted = QUOTED.matcher(row.group(2));
    if (quoted.matches()) {
      int group = quoted.group(1) != null ? 1 : 3;
      Matcher next = TOKEN.matcher(quoted.group(group + 1));
      double weight = next.find() ? number(next.group()) : Double.NaN;
      return new Row(pid, quoted.group(group).strip(), weight, line);
    }
    // Without quotes, the path is what is left when up to three numbers are taken off the end.
    String rest = COMMENT.matcher(row.group(2)).replaceFirst("");
    var tokens = TOKEN.matcher(rest).results().toList();
    if (tokens.isEmpty() || rest.startsWith("\"") || rest.startsWith("#")) {
      throw problem(line, "the path is empty or lacks its closing quote");
    }
    int last = tokens.size() - 1;
    double weight = Double.NaN;
    for (int n = 0; n < 3 && last > 0 && NUMBER.matcher(tokens.get(last).group()).matches(); n++) {
      weight = number(tokens.get(last--).group());
    }
    return new Row(pid, rest.substring(0, tokens.get(last).end()), weight, line);
  }

  private static double number(String token) {
    return NUMBER.matcher(token).matches() && !token.equalsIgnoreCase("nan")
        ? Double.parseDouble(token.replace('d', 'e').replace('D', 'e'))
        : Double.NaN;
  }

  private static String excerpt(String text) {
    String printable = text.replaceAll("\\p{Cntrl}", " ");
    return "'" + (printable.length() > 60 ? printable.substring(0, 60) + "…" : printable) + "'";
  }

  private BadInputException problem(int line, String problem) {
    return new BadInputException(list, "line " + line + ": " + problem);
  }

  /** The rows by ascending PID. */
  List<Row> rows() {
    return List.copyOf(rows.values());
  }

  Row row(int pid) {
    return Objects.requireNonNull(rows.get(pid), () -> "PID " + pid + " is not in " + list);
  }

  /**
   * Finds a row's file. If the path is gone, the data may have moved with their list, so ever
   * shorter ends of the path are tried in the list's folder.
   */
  Path locate(Row row) {
    try {
      Path listed = list.resolveSibling(row.path());
      if (Files.exists(listed)) {
        return listed;
      }
      List<String> names = Arrays.stream(row.path().split("[/\\\\]+", -1)).toList();
      for (int from = names.get(0).isEmpty() ? 1 : 0; from < names.size(); from++) {
        Path moved = list.resolveSibling(String.join("/", names.subList(from, names.size())));
        if (Files.isRegularFile(moved)) {
          return moved;
        }
      }
      throw new BadInputException(
          listed, "no such file (named on line " + row.line() + " of " + list + ")");
    } catch (InvalidPathException e) {
      throw problem(row.line(), "the path cannot be used: " + e.getReason());
    }
  }
}
