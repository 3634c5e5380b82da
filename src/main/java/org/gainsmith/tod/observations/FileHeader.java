package org.gainsmith.tod.observations;

import java.nio.file.Path;
import java.util.List;

/**
 * What is learnt of a file before its samples are read. It travels between ranks as JSON.
 *
 * @param detectors in the order of the file's rows
 * @param details a record of what only this format has
 */
public record FileHeader<D>(
    String file, TimeSpan span, List<StoredDetector> detectors, boolean hasPlate, D details) {

  public Path path() {
    return Path.of(file);
  }

  FileHeader<D> withDetectors(List<StoredDetector> others) {
    return new FileHeader<>(file, span, others, hasPlate, details);
  }
}
