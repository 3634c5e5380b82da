package org.gainsmith.config;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The declaration of a TOML table: its settings and the tables within it. */
public final class Section {
  private final String key;
  private final String fullName;
  private final boolean repeated;
  private final String help;
  private final List<Setting<?>> settings = new ArrayList<>();
  private final List<Section> sections = new ArrayList<>();

  private Section(String key, String fullName, boolean repeated, String help) {
    this.key = key;
    this.fullName = fullName;
    this.repeated = repeated;
    this.help = help;
  }

  /** The top level of a new kind of file. */
  public static Section root() {
    return new Section("", "", false, "");
  }

  /** The top level of a file whose tables were declared in several places. */
  static Section merge(Section... roots) {
    Section merged = root();
    for (Section root : roots) {
      merged.sections.addAll(root.sections);
    }
    return merged;
  }

  /** Declares {@code [key]}. */
  public Section table(String key, String help) {
    return add(new Section(key, qualify(key), false, help));
  }

  /** Declares {@code [[key]]}, which may come any number of times. */
  public Section tables(String key, String help) {
    return add(new Section(key, qualify(key), true, help));
  }

  public <T> Setting<T> required(String key, ValueType<T> type, String help) {
    return add(new Setting<>(this, key, type, Optional.empty(), help));
  }

  public <T> Setting<T> withDefault(String key, ValueType<T> type, T fallback, String help) {
    return add(new Setting<>(this, key, type, Optional.of(fallback), help));
  }

  public <T> Setting<Optional<T>> optional(String key, ValueType<T> type, String help) {
    ValueType<Optional<T>> wrapped =
        new ValueType<>(
            type.description(), (value, folder) -> Optional.of(type.parser().parse(value, folder)));
    return withDefault(key, wrapped, Optional.empty(), help);
  }

  public List<Setting<?>> settings() {
    return Collections.unmodifiableList(settings);
  }

  public List<Section> sections() {
    return Collections.unmodifiableList(sections);
  }

  public String key() {
    return key;
  }

  public boolean repeated() {
    return repeated;
  }

  public String help() {
    return help;
  }

  /** The line that opens this table in a file. */
  public String header() {
    if (fullName.isEmpty()) {
      return "the top of the file";
    }
    return repeated ? "[[" + fullName + "]]" : "[" + fullName + "]";
  }

  /** This section and all below it, in the order of their declaration. */
  Stream<Section> walk() {
    return Stream.concat(Stream.of(this), sections.stream().flatMap(Section::walk));
  }

  /** The names that this table may hold. */
  List<String> keys() {
    return Stream.concat(settings.stream().map(Setting::key), sections.stream().map(Section::key))
        .toList();
  }

  String qualify(String name) {
    return fullName.isEmpty() ? name : fullName + "." + name;
  }

  private Section add(Section section) {
    sections.add(section);
    return section;
  }

  private <T> Setting<T> add(Setting<T> setting) {
    settings.add(setting);
    return setting;
  }
}
