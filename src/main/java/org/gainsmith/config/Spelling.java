package org.gainsmith.config;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;

/** Finds the word that a misspelt one was meant to be. */
public final class Spelling {
  private Spelling() {}

  /** The closest candidate, if it is a few edits away or one of the two holds the other. */
  public static Optional<String> nearest(String typed, Collection<String> candidates) {
    String word = typed.toLowerCase(Locale.ROOT);
    return candidates.stream()
        .filter(candidate -> resembles(word, candidate.toLowerCase(Locale.ROOT)))
        .min(Comparator.comparingInt(other -> edits(word, other.toLowerCase(Locale.ROOT))));
  }

  private static boolean resembles(String word, String candidate) {
    return edits(word, candidate) <= Math.max(2, candidate.length() / 3)
        || (word.length() >= 3 && (candidate.contains(word) || word.contains(candidate)));
  }

  /** The Levenshtein distance. */
  private static int edits(String from, String to) {
    int[] row = new int[to.length() + 1];
    for (int j = 0; j < row.length; j++) {
      row[j] = j;
    }
    for (int i = 1; i <= from.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j < row.length; j++) {
        int replaced = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
