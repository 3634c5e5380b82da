package org.gainsmith.run;

import java.nio.file.Path;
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
    Path cache = context.settings().cacheFolder();
    Progress progress = new Progress(context.log(), "Reducing the PIDs of band ");
    Optional<List<ReducedBand>> reduced =
        context
            .log()
            .timed(
                "reduction",
                () ->
                    inputs.reduce(
                        context.world(), context.threads(), cache, progress, context.stop()));
    if (reduced.isPresent() && !progress.worked) {
      context.log().message("Using the reduced data in the cache, " + cache);
    }
    return reduced;
  }

  /**
   * The same for a further reduction, whose cache is {@code folder}; the band's name follows {@code
   * task}.
   */
  static Optional<List<ReducedBand>> run(
      RunContext context, BandInputs inputs, Path folder, String task) {
    return inputs.reduce(
        context.world(),
        context.threads(),
        folder,
        new Progress(context.log(), task),
        context.stop());
  }

  private static final class Progress implements ReductionProgress {
    private final RunLog log;
    private final String task;
    private boolean worked;

    Progress(RunLog log, String task) {
      this.log = log;
      this.task = task;
    }

    @Override
    public void update(String band, int donePids, int totalPids) {
      worked = true;
      log.progress(task + band, donePids, totalPids);
    }

    @Override
    public void warn(String text) {
      log.warning(text);
    }
  }
}
