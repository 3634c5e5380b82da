package org.gainsmith.run;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.mapmode.MapMode;
import org.gainsmith.run.mapmode.SkyProgress;
import org.gainsmith.run.mapmode.SkyRounds;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sky.SkyMap;

/** Brings map mode's linearised model into the cache, and tells the user how far that has come. */
final class SkyPhase implements SkyProgress {
  private static final Duration LOCK_POLL = Duration.ofMillis(500);

  private final RunContext context;
  private final BandInputs inputs;

  private SkyPhase(RunContext context, BandInputs inputs) {
    this.context = context;
    this.inputs = inputs;
  }

  /** Collective over the whole job; empty if it was asked to stop first. */
  static Optional<SkyRounds.Result> run(
      RunContext context,
      BandInputs inputs,
      MapMode mode,
      List<ReducedBand> reduced,
      GainModel model) {
    SkyPhase phase = new SkyPhase(context, inputs);
    Resources world = new Resources(context.world(), context.threads(), 0);
    return context
        .log()
        .timed(
            "sky",
            () ->
                StopRequested.unless(
                    () -> mode.linearise(reduced, model, phase::reduceAgain, world, phase)));
  }

  private ReducedBand reduceAgain(int band, SkyMap further, Path folder) {
    return ReductionPhase.run(
            context,
            inputs.withFurtherMap(band, further),
            folder,
            "Fitting the noise again in band ")
        .orElseThrow(StopRequested::new)
        .get(0);
  }

  @Override
  public void share(String stage, double done) {
    StopRequested.progress(context, context.world()).accept(stage, done);
  }

  @Override
  public void checkStop() {
    StopRequested.check(context, context.world());
  }

  @Override
  public void message(String text) {
    context.log().message(text);
  }

  @Override
  public void warning(String text) {
    context.log().warning(text);
  }

  @Override
  public Lock lock(Path folder) {
    for (boolean waited = false; ; waited = true) {
      Optional<FolderLock> taken =
          context.isRoot() ? FolderLock.tryToTake(folder, context.log()) : Optional.empty();
      if (context.world().any(taken.isPresent())) {
        return () -> taken.ifPresent(FolderLock::close);
      }
      if (!waited) {
        message("Waiting for another run, which is finding the same maps in " + folder);
      }
      checkStop();
      LockSupport.parkNanos(LOCK_POLL.toNanos());
    }
  }
}
