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

  void write();
}
