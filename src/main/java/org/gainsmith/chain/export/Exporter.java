package org.gainsmith.chain.export;

import java.nio.file.Path;
import java.util.List;

/** Writes a run in one foreign layout. It can say beforehand what it will write. */
interface Exporter {
  List<Path> files();

  /** Files of an earlier export, which readers would take together with these. */
  default List<Path> earlierFiles() {
    return List.of();
  }

  /** Roughly, the space that the files take. */
  long bytes();

  /** What to tell a user whose disk is too small. */
  default String waysToFit() {
    return "use --thin or --last";
  }

  void write();
}
