package org.gainsmith.config;

import java.util.Optional;

/**
 * One key of a settings file, declared once through its {@link Section}.
 *
 * @param fallback the value if the key is absent; empty if the key is required
 */
public record Setting<T>(
    Section section, String key, ValueType<T> type, Optional<T> fallback, String help) {

  /** The key with its table, such as {@code chain.samples}. */
  public String fullName() {
    return section.qualify(key);
  }
}
