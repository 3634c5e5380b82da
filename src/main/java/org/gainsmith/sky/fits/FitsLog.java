package org.gainsmith.sky.fits;

import java.util.logging.Level;
import java.util.logging.Logger;

/** nom-tam-fits reports each irregular card on standard error; we say what matters ourselves. */
public final class FitsLog {
  /** Held so that its level sticks. */
  private static final Logger LIBRARY_LOG = Logger.getLogger("nom.tam");

  private FitsLog() {}

  /** Call it before the library reads a file. */
  public static void silence() {
    LIBRARY_LOG.setLevel(Level.OFF);
  }
}
