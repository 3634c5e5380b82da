package org.gainsmith.config;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.TextFile;

/** The checked values of one table of a settings file. */
public final class SettingsTable {
  private final Path file;
  private final Section section;
  private final int line;
  private final Map<String, Object> values = new HashMap<>();
  private final Map<String, Integer> lines = new HashMap<>();
  private final Map<String, List<SettingsTable>> children = new HashMap<>();

  SettingsTable(Path file, Section section, int line) {
    this.file = file;
    this.section = section;
    this.line = line;
  }

  /**
   * Reads a TOML file.
   *
   * @throws BadInputException naming the file, line and key of the first thing that is wrong
   */
  public static SettingsTable read(Path file, Section root) {
    if (Files.isDirectory(file)) {
      throw new BadInputException(file, "is a folder; give the .toml file");
    }
    return parse(TextFile.read(file), file, root);
  }

  /** Reads TOML text as if {@code file} held it. */
  public static SettingsTable parse(String text, Path file, Section root) {
    return new TableParser(file, root).parse(text);
  }

  public Path file() {
    return file;
  }

  public Section section() {
    return section;
  }

  /** The value of a setting of this table, or of a plain table below it. */
  @SuppressWarnings("unchecked") // Only the setting's own type stores a value under its key.
  public <T> T get(Setting<T> setting) {
    T value = (T) holder(setting).values.get(setting.key());
    return value != null
        ? value
        : setting.fallback().orElseThrow(() -> problem(setting, "is missing"));
  }

  /** Whether the setting was given, and not left at its default. */
  public boolean has(Setting<?> setting) {
    return holder(setting).values.containsKey(setting.key());
  }

  /** Whether nothing was given in this table or below it. */
  public boolean isEmpty() {
    return values.isEmpty()
        && children.values().stream().flatMap(List::stream).allMatch(SettingsTable::isEmpty);
  }

  /** A plain table at any depth below this one; an empty one if the file lacks it. */
  public SettingsTable table(Section wanted) {
    if (wanted == section) {
      return this;
    }
    for (Section child : section.sections()) {
      if (!child.repeated() && child.walk().anyMatch(below -> below == wanted)) {
        return tables(child).get(0).table(wanted);
      }
    }
    throw new IllegalArgumentException(wanted.header() + " is not within " + section.header());
  }

  /** The tables of one kind directly below this one, in the file's order. */
  public List<SettingsTable> tables(Section child) {
    return children.getOrDefault(child.key(), List.of());
  }

  /** A copy with one value replaced, as an option on the command line does. */
  public <T> SettingsTable with(Setting<T> setting, T value) {
    SettingsTable copy = copy();
    copy.holder(setting).put(setting.key(), value, 0);
    return copy;
  }

  private SettingsTable copy() {
    SettingsTable copy = new SettingsTable(file, section, line);
    copy.values.putAll(values);
    copy.lines.putAll(lines);
    children.forEach(
        (key, tables) -> copy.children.put(key, tables.stream().map(SettingsTable::copy).toList()));
    return copy;
  }

  /** An error to throw; {@code cause} goes on from the key's name, as in "needs a sky_map". */
  public BadInputException problem(Setting<?> setting, String cause) {
    SettingsTable holder = holder(setting);
    int at = holder.lines.getOrDefault(setting.key(), holder.line);
    return problemAt(file, at, setting.fullName() + " " + cause);
  }

  /** An error to throw about the table as a whole. */
  public BadInputException problem(String cause) {
    return problemAt(file, line, section.header() + " " + cause);
  }

  static BadInputException problemAt(Path file, int line, String cause) {
    return new BadInputException(file, (line > 0 ? "line " + line + ": " : "") + cause);
  }

  void put(String key, Object value, int at) {
    values.put(key, value);
    lines.put(key, at);
  }

  void put(Section child, List<SettingsTable> tables) {
    children.put(child.key(), List.copyOf(tables));
  }

  private SettingsTable holder(Setting<?> setting) {
    return table(setting.section());
  }
}
