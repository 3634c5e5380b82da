package org.gainsmith.run.input;

import java.util.Map;
import org.gainsmith.chain.store.RunDescription;

/**
 * How a run reads its inputs. Release 0.1.0 misread some, and a chain must go on under the model
 * that it was drawn with, so a resume of its chains reads as it did; {@link Corrections} says what
 * that gets wrong.
 */
public enum Readings {
  /** Those of every new chain. */
  CORRECTED,
  /** Those of release 0.1.0. */
  FIRST_RELEASE;

  private static final String NAME = "readings";

  /** The readings under which a stored chain was drawn. */
  public static Readings of(RunDescription stored) {
    boolean marked = stored.fingerprint().lines().anyMatch(line -> line.matches("\\d+ " + NAME));
    return marked ? CORRECTED : FIRST_RELEASE;
  }

  /** What a chain stores among its inputs' fingerprints, to be told apart by {@link #of}. */
  Map<String, String> mark() {
    return this == CORRECTED ? Map.of(NAME, "2") : Map.of();
  }
}
