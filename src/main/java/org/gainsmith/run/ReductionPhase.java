package org.gainsmith.run;

import java.util.List;
import java.util.Optional;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.reduction.ReductionProgress;
import org.gainsmith.run.input.BandInputs;

/** Brings the bands' Gram matrices into the cache, and tells the user how far that has come. */
final class ReductionPhase {
  private ReductionPhase() {}

  /** Collective over the whole job; empty if it was asked to stop first. */
  static Optional<List<ReducedBand>> run(RunContext context, BandInputs inputs) {
    RunLog log = context.log();
    var progress =
        new ReductionProgress() {
          boolean worked;

          @Override
          public void update(String band, int donePids, int totalPids) {
            worked = true;
            log.progress("Reducing the PIDs of band " + band, donePids, totalPids);
          }

          @Override
          public void warn(String text) {
            log.warning(text);
          }
        };
    var cache = context.settings().cacheFolder();
    long start = System.nanoTime();
    Optional<List<ReducedBand>> reduced =
        inputs.reduce(context.world(), context.threads(), cache, progress, context.stop());
    log.addTimeSince("reduction", start);
    if (reduced.isPresent() && !progress.worked) {
      log.message("Using the reduced data in the cache, " + cache);
    }
    return reduced;
  }
}
