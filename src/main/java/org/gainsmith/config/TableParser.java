package org.gainsmith.config;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.gainsmith.config.ValueType.UnusableValue;
import org.gainsmith.io.BadInputException;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/** Checks TOML text against the declared sections, and words what is wrong with it. */
final class TableParser {
  private static final int MAX_CHARACTERS = 1 << 22;
  private static final int MAX_QUOTED = 80;

  private final Path file;
  private final Section root;

  TableParser(Path file, Section root) {
    this.file = file;
    this.root = root;
  }

  SettingsTable parse(String text) {
    if (text.length() > MAX_CHARACTERS) {
      throw new BadInputException(file, "is over 4 MiB, too large for a settings file");
    }
    TomlParseResult toml;
    try {
      toml = Toml.parse(text);
    } catch (RuntimeException | StackOverflowError | AssertionError e) {
      throw new BadInputException(file, "is not valid TOML", e);
    }
    if (toml.hasErrors()) {
      throw syntaxProblem(text, toml.errors().get(0));
    }
    return table(toml, root, 0);
  }

  private BadInputException syntaxProblem(String text, TomlParseError error) {
    int line = error.position().line();
    String source = text.lines().skip(line - 1L).findFirst().orElse("").strip();
    String cause = Objects.toString(error.getMessage());
    if (source.matches("[^#]*[“”‘’].*")) {
      cause = "curly quotes must be straight ones";
    } else if (source.matches("\\w+\\s*=\\s*-?\\d+,\\d+.*")) {
      cause = "a number takes a decimal point and no commas";
    } else if (source.matches("\\w+\\s*=\\s*([\\p{L}/~]|\\.+/|0\\d)[^\"']*")) {
      cause = "text goes in quotes, and true and false are in lower case";
    }
    return SettingsTable.problemAt(
        file, line, "`" + shorten(source) + "` is not valid TOML: " + cause);
  }

  private SettingsTable table(TomlTable toml, Section section, int line) {
    for (String key : toml.keySet()) {
      if (!section.keys().contains(key)) {
        throw SettingsTable.problemAt(file, lineOf(toml, key), unknown(key, section));
      }
    }
    SettingsTable table = new SettingsTable(file, section, line);
    for (Setting<?> setting : section.settings()) {
      Object value = toml.get(List.of(setting.key()));
      if (value != null) {
        int at = lineOf(toml, setting.key());
        table.put(setting.key(), value(setting, value, at), at);
      } else if (setting.fallback().isEmpty()) {
        throw table.problem(setting, "is missing; it must be " + setting.type().description());
      }
    }
    for (Section child : section.sections()) {
      table.put(child, tables(toml, child));
    }
    return table;
  }

  private List<SettingsTable> tables(TomlTable parent, Section section) {
    Object value = parent.get(List.of(section.key()));
    int line = lineOf(parent, section.key());
    if (value == null) {
      return section.repeated() ? List.of() : List.of(absent(section));
    }
    if (value instanceof TomlTable one) {
      return List.of(table(one, section, line));
    }
    if (section.repeated()
        && value instanceof TomlArray array
        && array.toList().stream().allMatch(TomlTable.class::isInstance)) {
      List<SettingsTable> tables = new ArrayList<>();
      for (int i = 0; i < array.size(); i++) {
        tables.add(table(array.getTable(i), section, array.inputPositionOf(i).line()));
      }
      return tables;
    }
    throw SettingsTable.problemAt(
        file, line, section.key() + " must be the table " + section.header());
  }

  private SettingsTable absent(Section section) {
    SettingsTable table = new SettingsTable(file, section, 0);
    for (Section child : section.sections()) {
      table.put(child, child.repeated() ? List.of() : List.of(absent(child)));
    }
    return table;
  }

  private Object value(Setting<?> setting, Object value, int line) {
    try {
      return setting.type().parser().parse(value, file.resolveSibling(""));
    } catch (UnusableValue e) {
      String hint = Objects.requireNonNullElse(e.getMessage(), "");
      throw SettingsTable.problemAt(
          file,
          line,
          setting.fullName()
              + " is "
              + shorten(ValueType.show(value))
              + ", but must be "
              + setting.type().description()
              + (hint.isEmpty() ? "" : " (" + hint + ")"));
    } catch (BadInputException e) {
      throw SettingsTable.problemAt(file, line, setting.fullName() + ": " + e.getMessage());
    }
  }

  private String unknown(String key, Section section) {
    String message = "unknown key " + shorten(section.qualify(key));
    Optional<Section> home = root.walk().filter(other -> other.keys().contains(key)).findFirst();
    if (home.isPresent()) {
      return message + "; " + key + " belongs under " + home.get().header();
    }
    return Spelling.nearest(key, section.keys())
        .map(near -> message + "; did you mean " + near + "?")
        .orElse(message + "; the keys here are " + String.join(", ", section.keys()));
  }

  private static int lineOf(TomlTable toml, String key) {
    TomlPosition position = toml.inputPositionOf(List.of(key));
    return position == null ? 0 : position.line();
  }

  private static String shorten(String text) {
    return text.length() <= MAX_QUOTED ? text : text.substring(0, MAX_QUOTED) + "...";
  }
}
