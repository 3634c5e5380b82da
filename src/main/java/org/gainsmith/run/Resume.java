package org.gainsmith.run;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.gainsmith.chain.store.ChainStore;
import org.gainsmith.chain.store.OutputFolder;
import org.gainsmith.chain.store.RunDescription;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.run.input.Readings;

/**
 * What the output folder already holds of this run. It is the same on every rank.
 *
 * @param resuming whether the folder's run has these settings and inputs, and is to go on
 * @param hasSetup whether its setup is there and undamaged
 * @param stored the samples in each chain; chain c is at c − 1
 */
record Resume(boolean resuming, boolean hasSetup, int[] stored) {

  /**
   * Checks the folder, and sets damaged segments aside. Collective.
   *
   * @throws BadInputException if it holds another run's results, and {@code overwrite} is false
   */
  static Resume find(RunContext context, Provenance provenance, boolean overwrite) {
    Communicator world = context.world();
    Path folder = context.settings().output();
    ChainStore store = new ChainStore(folder);
    int chains = context.settings().get(ChainKeys.CHAINS);
    boolean resuming = world.any(context.isRoot() && !overwrite && mayResume(folder, provenance));
    boolean hasSetup = world.any(resuming && context.isRoot() && store.hasWholeSetup());
    int[] stored =
        resuming
            ? context.log().timed("recovery", () -> recover(store, chains, world, context.log()))
            : new int[chains];
    return new Resume(resuming, hasSetup, stored);
  }

  /** The readings of the chain that this start would go on with, or else today's. Collective. */
  static Readings readings(RunContext context, boolean overwrite) {
    ChainStore store = new ChainStore(context.settings().output());
    boolean first =
        context.isRoot()
            && !overwrite
            && store.hasDraws()
            && store.description().map(Readings::of).equals(Optional.of(Readings.FIRST_RELEASE));
    return context.world().any(first) ? Readings.FIRST_RELEASE : Readings.CORRECTED;
  }

  /** A stored run that never drew a sample is worth nothing, and gives way to a different one. */
  private static boolean mayResume(Path folder, Provenance provenance) {
    ChainStore store = new ChainStore(folder);
    Optional<List<String>> differences = store.description().map(provenance::differences);
    for (Path file : new OutputFolder(folder).results()) {
      if (differences.isEmpty() && Files.exists(file)) {
        throw new BadInputException(
            file, "exists without a chain; name another --output, or replace it with --overwrite");
      }
    }
    if (differences.isPresent() && !differences.get().isEmpty() && store.hasDraws()) {
      RunDescription stored = store.description().orElseThrow();
      throw Provenance.refusal(folder, differences.get(), Readings.of(stored));
    }
    return differences.map(List::isEmpty).orElse(false);
  }

  /** The samples in each chain. Ranks share the reading, since every segment is checked. */
  private static int[] recover(ChainStore store, int chains, Communicator world, RunLog log) {
    double[] found = new double[chains];
    StringBuilder damage = new StringBuilder();
    for (int c = world.rank(); c < chains; c += world.size()) {
      found[c] = store.recover(c + 1, text -> damage.append(text).append('\n'));
    }
    world.sum(found);
    for (byte[] lines : world.gather(damage.toString().getBytes(StandardCharsets.UTF_8), 0)) {
      new String(lines, StandardCharsets.UTF_8).lines().forEach(log::warning);
    }
    return Arrays.stream(found).mapToInt(count -> (int) count).toArray();
  }

  /** Whether nothing is left to draw for chains of this length. */
  boolean isComplete(int samples) {
    return hasSetup && shortestChain() >= samples;
  }

  int shortestChain() {
    return Arrays.stream(stored).min().orElse(0);
  }

  /** The samples in the shortest chain that has any. */
  int resumedAt() {
    return Arrays.stream(stored).filter(count -> count > 0).min().orElse(0);
  }

  /** The draws that all chains together lack, to reach this length. */
  long missingDraws(int samples) {
    return Arrays.stream(stored).mapToLong(count -> Math.max(0, samples - count)).sum();
  }
}
