package org.gainsmith.config;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Every setting of a run as text, defaults included: what a chain stores, and what a resume is
 * checked against. Keys look like {@code chain.seed} and {@code band[030].flag_mask}.
 */
public final class ResolvedSettings {
  /** The text of an optional setting that was not given. */
  public static final String UNSET = "not set";

  private static final int MAX_SHOWN = 60;
  private static final Set<Section> FREE_SECTIONS = Set.of(ChainKeys.PARALLEL, OutputKeys.OUTPUT);
  private static final Set<Setting<?>> FREE_SETTINGS =
      Set.of(
          ChainKeys.SAMPLES, ChainKeys.BURN_IN, ChainKeys.CHECKPOINT_EVERY, BandKeys.PENCIL_BEAMS);

  private record Entry(String text, String fallback, boolean binding) {}

  private final Map<String, Entry> entries = new LinkedHashMap<>();

  public ResolvedSettings(RunSettings settings) {
    add(settings.table(), "");
  }

  /** Whether the stored settings give one of a band's optional keys a value. */
  public static boolean isGiven(Map<String, String> stored, String band, Setting<?> setting) {
    return given(stored, band, setting).isPresent();
  }

  /** The stored text of one of a band's optional keys, if it was given. */
  public static Optional<String> given(
      Map<String, String> stored, String band, Setting<?> setting) {
    return given(stored, BandKeys.BAND.key() + "[" + band + "]." + setting.key());
  }

  /** The same for a key of a table at the top of the file. */
  public static Optional<String> given(
      Map<String, String> stored, Section table, Setting<?> setting) {
    return given(stored, table.key() + "." + setting.key());
  }

  private static Optional<String> given(Map<String, String> stored, String key) {
    return Optional.ofNullable(stored.get(key)).filter(text -> !text.equals(UNSET));
  }

  public Map<String, String> asText() {
    Map<String, String> text = new LinkedHashMap<>();
    entries.forEach((key, entry) -> text.put(key, entry.text));
    return text;
  }

  /**
   * One phrase for each setting that would give other draws than the stored ones. One that the
   * stored chain does not know, because it came with a later release, is taken to have been at its
   * default.
   */
  public List<String> differences(Map<String, String> stored) {
    List<String> differences = new ArrayList<>();
    entries.forEach(
        (key, entry) -> {
          String before = stored.getOrDefault(key, entry.fallback);
          if (entry.binding && !before.equals(entry.text)) {
            differences.add(key + " was " + shorten(before) + ", now " + shorten(entry.text));
          }
        });
    return differences;
  }

  private void add(SettingsTable table, String prefix) {
    Section section = table.section();
    for (Setting<?> setting : section.settings()) {
      String text = text(table.get(setting));
      // A file counts by its content, which the inputs' fingerprints cover, and not by its place.
      boolean free =
          FREE_SECTIONS.contains(section)
              || FREE_SETTINGS.contains(setting)
              || setting.type().description().equals(ValueType.path().description());
      String fallback = setting.fallback().map(ResolvedSettings::text).orElse(text);
      entries.put(prefix + setting.key(), new Entry(text, fallback, !free));
    }
    for (Section child : section.sections()) {
      if (child.repeated()) {
        addNamed(table.tables(child), child, prefix + child.key());
      } else {
        add(table.table(child), prefix + child.key() + ".");
      }
    }
  }

  /** Each repeated table of a run file has its name as its first setting. */
  private void addNamed(List<SettingsTable> tables, Section section, String key) {
    Setting<?> name = section.settings().get(0);
    List<String> names = tables.stream().map(table -> table.get(name).toString()).toList();
    entries.put(key, new Entry(text(names), text(List.of()), true));
    tables.forEach(table -> add(table, key + "[" + table.get(name) + "]."));
  }

  private static String text(Object value) {
    if (value instanceof Optional<?> optional) {
      return optional.map(ResolvedSettings::text).orElse(UNSET);
    }
    if (value instanceof Path path) {
      return ValueType.show(path.toAbsolutePath().normalize());
    }
    if (value instanceof List<?> list && !list.isEmpty() && list.get(0) instanceof Integer) {
      return ValueType.show(PidList.ranges(list.stream().map(Integer.class::cast).toList()));
    }
    return ValueType.show(value);
  }

  private static String shorten(String text) {
    return text.length() <= MAX_SHOWN ? text : text.substring(0, MAX_SHOWN) + "...";
  }
}
