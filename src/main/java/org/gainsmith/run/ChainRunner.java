package org.gainsmith.run;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.gainsmith.chain.store.ChainStore;
import org.gainsmith.chain.store.ChainWriter;
import org.gainsmith.chain.store.RunDescription;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.sampler.Sampler;

/**
 * Draws one team's chains in step with each other, so that a run that is cut short still has chains
 * of one length to compare. The team's first rank stores them.
 */
final class ChainRunner {
  private static final long CHECKPOINT_NANOS = TimeUnit.MINUTES.toNanos(2);

  /** A chain under way; {@code first} is the number of its first new sample, from 0. */
  private record Running(Sampler.Chain chain, ChainWriter writer, int first) {}

  private final RunContext context;
  private final Communicator team;
  private final int samples;
  private final int capacity;
  private final List<Running> chains = new ArrayList<>();

  /** Takes up each unfinished chain of the team; {@code stored[c - 1]} is what chain c holds. */
  ChainRunner(
      RunContext context,
      ChainTeam team,
      Sampler sampler,
      RunDescription description,
      int[] stored) {
    this.context = context;
    this.team = team.ranks();
    this.samples = context.settings().get(ChainKeys.SAMPLES);
    this.capacity =
        Math.max(
            1,
            ChainWriter.capacity(description, sampler.mapValuesPerDraw()) / team.chains().size());
    ChainStore store = new ChainStore(context.settings().output());
    for (int number : team.chains()) {
      int first = stored[number - 1];
      if (first < samples) {
        Sampler.Chain chain =
            first == 0
                ? sampler.start(number)
                : sampler.resume(number, store.checkpoint(number, first));
        chains.add(new Running(chain, store.writer(description, number, first), first));
      }
    }
  }

  /**
   * Samples to the end, or until asked to stop. At least one sample is drawn, so that a job that is
   * requeued again and again still advances.
   *
   * @return whether this team's chains are complete
   */
  boolean run() {
    Optional<Integer> every = context.settings().get(ChainKeys.CHECKPOINT_EVERY);
    int done = chains.stream().mapToInt(Running::first).min().orElse(samples);
    int saved = done;
    long savedNanos = System.nanoTime();
    boolean stop = false;
    context.log().progress("Sampling", done, samples);
    while (done < samples && !stop) {
      sweep(done++);
      boolean late = every.isEmpty() && System.nanoTime() - savedNanos > CHECKPOINT_NANOS;
      double[] votes = {context.stop().getAsBoolean() ? 1 : 0, late ? 1 : 0};
      team.sum(votes);
      stop = votes[0] > 0;
      boolean due = every.isPresent() ? done % every.get() == 0 : votes[1] > 0;
      if (stop || due || done == samples || done - saved >= capacity) {
        checkpoint(done);
        saved = done;
        savedNanos = System.nanoTime();
      }
      context.log().progress("Sampling", done, samples);
    }
    return done == samples;
  }

  private void sweep(int iteration) {
    long start = System.nanoTime();
    for (Running running : chains) {
      if (iteration >= running.first) {
        Map<String, double[]> draw = NamedArrays.gatherDraw(team, running.chain.sweep(iteration));
        if (team.rank() == 0) {
          running.writer.add(draw);
        }
      }
    }
    context.log().addTimeSince("sampling", start);
  }

  private void checkpoint(int done) {
    long start = System.nanoTime();
    for (Running running : chains) {
      if (done > running.first) {
        Map<String, double[]> state = NamedArrays.gather(team, running.chain.checkpoint());
        if (team.rank() == 0) {
          running.writer.flush(state, Version.origin(context.world()));
        }
      }
    }
    context.log().addTimeSince("checkpoints", start);
  }
}
