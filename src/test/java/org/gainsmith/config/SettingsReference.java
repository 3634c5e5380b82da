package org.gainsmith.config;

import java.util.List;
import java.util.Optional;

/** Renders declared settings as the reference tables of the manual. */
final class SettingsReference {
  private SettingsReference() {}

  /** One heading and one Markdown table for each section that has settings. */
  static String markdown(Section root) {
    StringBuilder text = new StringBuilder();
    for (Section section : root.walk().filter(each -> !each.settings().isEmpty()).toList()) {
      if (section != root) {
        text.append("### `").append(section.header()).append("`\n\n");
        text.append(section.help()).append("\n\n");
      }
      text.append("| Key | Value | Default | Meaning |\n|---|---|---|---|\n");
      for (Setting<?> setting : section.settings()) {
        List<String> cells =
            List.of(
                "`" + setting.key() + "`",
                setting.type().description(),
                setting.fallback().map(SettingsReference::fallback).orElse("required"),
                setting.help());
        text.append("| ").append(String.join(" | ", cells)).append(" |\n");
      }
      text.append('\n');
    }
    return text.toString();
  }

  private static String fallback(Object value) {
    boolean none = value instanceof Optional || value.equals(List.of());
    return none ? "none" : "`" + ValueType.show(value) + "`";
  }
}
