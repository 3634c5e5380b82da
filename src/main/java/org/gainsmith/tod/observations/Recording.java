package org.gainsmith.tod.observations;

import java.util.function.Function;
import org.gainsmith.tod.files.TodFile;

/**
 * One file: some detectors during some or all of one observation.
 *
 * @param observationStartSeconds the same in all files of one observation
 * @param reading text that changes with anything, outside the file, that changes what is read
 */
public record Recording(
    FileHeader<?> header,
    double observationStartSeconds,
    String reading,
    Function<TodFile, RecordingReader> reader) {

  public TimeSpan span() {
    return header.span();
  }
}
