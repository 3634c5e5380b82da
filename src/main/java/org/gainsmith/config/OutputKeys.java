package org.gainsmith.config;

/** The run file's {@code [output]} table. */
public final class OutputKeys {
  static final Section ROOT = Section.root();

  public static final Section OUTPUT =
      ROOT.table("output", "Further products. They can be added to a finished run.");

  private OutputKeys() {}
}
