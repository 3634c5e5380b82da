package org.gainsmith.chain.export;

import java.nio.file.Path;
import java.util.List;

/** Writes a run in one foreign layout. It can say beforehand what it will write. */
interface Exporter {
  List<Path> files();

  /** Roughly, the space that the files take. */
  long bytes();

  void write();
}
