package org.gainsmith.tod.observations;

import java.nio.file.Path;
import java.util.List;
import org.gainsmith.tod.files.TodFile;

/**
 * One simulator's way to store observations.
 *
 * @param <D> the record of what only this format's headers have
 */
public interface FileFormat<D> {
  /** The simulator's name. */
  String name();

  Class<D> detailsType();

  boolean recognises(TodFile file);

  /** Reads no more than a few samples. */
  FileHeader<D> describe(Path path, TodFile file, ReadingOptions options);

  /**
   * Settles what no single file says.
   *
   * @param band the files that hold the band's frequency, in order of time
   * @param all those of every frequency
   */
  Arrangement arrange(List<FileHeader<D>> band, List<FileHeader<D>> all, ReadingOptions options);
}
