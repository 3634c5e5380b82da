package org.gainsmith.run;

import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;

/** Says whether the draws that are still to come will fit on the disk. */
final class DiskForecast {
  private DiskForecast() {}

  /** No refusal: space may be freed in time, and a full disk loses nothing that was stored. */
  static Optional<String> warning(Path folder, long bytesPerDraw, long draws) {
    double neededMegabytes = 1e-6 * bytesPerDraw * draws;
    double freeMegabytes = 1e-6 * folder.toFile().getUsableSpace();
    // Zero means that the file system does not say.
    if (freeMegabytes == 0 || neededMegabytes <= freeMegabytes) {
      return Optional.empty();
    }
    return Optional.of(
        String.format(
            Locale.ROOT,
            "the samples will take about %.0f MB, and %s has %.0f MB free",
            Math.ceil(neededMegabytes),
            folder,
            Math.floor(freeMegabytes)));
  }
}
