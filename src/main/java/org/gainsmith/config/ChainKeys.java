package org.gainsmith.config;

import static org.gainsmith.config.ValueType.integer;
import static org.gainsmith.config.ValueType.longInteger;
import static org.gainsmith.config.ValueType.path;

import java.nio.file.Path;
import java.util.Optional;

/** The run file's {@code [chain]} and {@code [parallel]} tables. */
public final class ChainKeys {
  public static final int MAX_SAMPLES = 10_000_000;

  static final Section ROOT = Section.root();

  public static final Section CHAIN = ROOT.table("chain", "How much to draw, and where it goes.");
  public static final Setting<Optional<Path>> OUTPUT =
      CHAIN.optional(
          "output", path(), "Folder for the results; if not given, `out` beside the run file.");
  public static final Setting<Integer> SAMPLES =
      CHAIN.withDefault(
          "samples", integer(1, MAX_SAMPLES), 1000, "Samples per chain, burn-in included.");
  public static final Setting<Integer> BURN_IN =
      CHAIN.withDefault(
          "burn_in",
          integer(0, MAX_SAMPLES),
          100,
          "Samples at the start of each chain that the results leave out.");
  public static final Setting<Integer> CHAINS =
      CHAIN.withDefault("chains", integer(1, 99), 2, "Independent chains.");
  public static final Setting<Long> SEED =
      CHAIN.withDefault("seed", longInteger(0, Long.MAX_VALUE), 1L, "Seed of all random numbers.");
  public static final Setting<Optional<Integer>> CHECKPOINT_EVERY =
      CHAIN.optional(
          "checkpoint_every",
          integer(1, MAX_SAMPLES),
          "Most samples between checkpoints; if not given, about two minutes' work.");
  public static final Setting<Optional<Path>> CACHE =
      CHAIN.optional(
          "cache",
          path(),
          "Folder for the reduced data, which runs may share; if not given, `cache` in the output folder.");
  public static final Setting<Optional<Path>> START_FROM =
      CHAIN.optional(
          "start_from",
          path(),
          "A Commander chain whose last sample gives the starting gains and the noise parameters.");

  public static final Section PARALLEL =
      ROOT.table(
          "parallel", "How ranks share the work. None of it changes a chain beyond rounding.");
  public static final Setting<Optional<Integer>> GROUP_SIZE =
      PARALLEL.optional(
          "group_size",
          integer(1, 1 << 20),
          "Ranks that share one detector's drift solve; if not given, chosen by cost.");
  public static final Setting<Optional<Integer>> TEAMS =
      PARALLEL.optional(
          "teams",
          integer(1, 99),
          "Teams that the ranks split into, to run chains side by side; if not given, one, or more where the ranks outnumber the detectors.");

  private ChainKeys() {}
}
