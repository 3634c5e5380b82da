package org.gainsmith.run;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.chain.store.ChainStore;
import org.gainsmith.chain.store.ChainWriter;
import org.gainsmith.chain.store.OutputFolder;
import org.gainsmith.chain.store.RunDescription;
import org.gainsmith.chain.store.RunStatus;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.config.ResolvedSettings;
import org.gainsmith.config.RunSettings;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.Sampler;
import org.gainsmith.tod.ScanSource;

/**
 * One start of a run, on one rank: lock, check, reduce, sample, summarise. Nothing in the output
 * folder is replaced before the inputs have proved usable.
 */
final class Run {
  private final RunContext context;
  private final RunSettings settings;
  private final Communicator world;
  private final RunLog log;
  private final Path folder;
  private final ChainStore store;
  private final BandInputs inputs;
  private final Provenance provenance;
  private final int samples;
  private final int chains;

  Run(RunContext context, Map<String, ScanSource> sources) {
    this.context = context;
    this.settings = context.settings();
    this.world = context.world();
    this.log = context.log();
    this.folder = settings.output();
    this.store = new ChainStore(folder);
    this.samples = settings.get(ChainKeys.SAMPLES);
    this.chains = settings.get(ChainKeys.CHAINS);
    int burnIn = settings.get(ChainKeys.BURN_IN);
    if (burnIn >= samples) {
      throw settings
          .table()
          .problem(
              ChainKeys.BURN_IN,
              "is " + burnIn + ", which leaves none of the " + samples + " samples to keep");
    }
    long start = System.nanoTime();
    this.inputs = BandInputs.open(settings, sources, world);
    this.provenance = new Provenance(new ResolvedSettings(settings), inputs.fingerprints());
    new OutputMaps(context, inputs).check();
    log.addTimeSince("inputs", start);
  }

  /** Collective. */
  Outcome execute(boolean overwrite) {
    Optional<FolderLock> lock =
        context.isRoot() ? Optional.of(FolderLock.take(folder, log)) : Optional.empty();
    try {
      boolean resuming = world.any(context.isRoot() && !overwrite && mayResume());
      boolean hasSetup = world.any(resuming && context.isRoot() && store.hasWholeSetup());
      int[] stored = resuming ? log.timed("recovery", this::recover) : new int[chains];
      announce(stored);
      boolean complete = hasSetup && Arrays.stream(stored).allMatch(count -> count >= samples);
      if (!complete && !sample(stored, resuming, hasSetup)) {
        return new Outcome(false, folder, Optional.empty());
      }
      writeStatus(stored);
      return Products.write(context, inputs, () -> writeStatus(stored));
    } finally {
      lock.ifPresent(FolderLock::close);
    }
  }

  /** A stored run that never drew a sample is worth nothing, and gives way to a different one. */
  private boolean mayResume() {
    Optional<List<String>> differences = store.description().map(provenance::differences);
    for (Path file : new OutputFolder(folder).results()) {
      if (differences.isEmpty() && Files.exists(file)) {
        throw new BadInputException(
            file, "exists without a chain; name another --output, or replace it with --overwrite");
      }
    }
    if (differences.isPresent() && !differences.get().isEmpty() && store.hasDraws()) {
      throw Provenance.refusal(folder, differences.get());
    }
    return differences.map(List::isEmpty).orElse(false);
  }

  /** The samples in each chain. Ranks share the reading, since every segment is checked. */
  private int[] recover() {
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

  private void announce(int[] stored) {
    log.message(
        "%s of %s on %s of %s"
            .formatted(
                count(chains, "chain"),
                count(samples, "sample"),
                count(world.size(), "rank"),
                count(context.threads(), "thread")));
    int fewest = Arrays.stream(stored).min().orElse(0);
    if (fewest >= samples) {
      log.message("The chains already hold " + fewest + " samples; a larger --samples adds more");
    } else if (resumedAt(stored) > 0) {
      log.message("Resuming from sample " + resumedAt(stored));
    }
  }

  /** Returns whether every chain is complete. */
  private boolean sample(int[] stored, boolean resuming, boolean hasSetup) {
    Optional<SamplerFactory> source = SamplerFactory.load(context, inputs);
    if (source.isEmpty()) {
      return false;
    }
    int detectors = source.get().bands().stream().mapToInt(band -> band.detectors().size()).sum();
    int teams = ChainTeam.count(settings.get(ChainKeys.TEAMS), world.size(), chains, detectors);
    ChainTeam team = ChainTeam.join(world, teams, chains);
    if (teams > 1) {
      log.message("The chains run side by side on " + teams + " teams of ranks");
    }
    long start = System.nanoTime();
    Optional<Sampler> prepared = prepare(source.get(), team, resuming, hasSetup);
    if (world.any(prepared.isEmpty())) {
      return false;
    }
    Sampler sampler = prepared.get();
    log.addTimeSince("preparation", start);
    sampler.warnings().forEach(log::warning);
    RunDescription description = describe(source.get(), sampler);
    warnOfSmallDisk(ChainWriter.bytesPerDraw(description, sampler.mapValuesPerDraw()), stored);
    writeStatus(stored);
    return !world.any(!new ChainRunner(context, team, sampler, description, stored).run());
  }

  /** No refusal: space may be freed in time, and a full disk loses nothing that was stored. */
  private void warnOfSmallDisk(long bytesPerDraw, int[] stored) {
    double draws = Arrays.stream(stored).mapToDouble(count -> Math.max(0, samples - count)).sum();
    double neededMegabytes = 1e-6 * bytesPerDraw * draws;
    // Zero means that the file system does not say.
    double freeMegabytes = context.isRoot() ? 1e-6 * folder.toFile().getUsableSpace() : 0;
    if (freeMegabytes > 0 && neededMegabytes > freeMegabytes) {
      log.warning(
          String.format(
              Locale.ROOT,
              "the samples will take about %.0f MB, and %s has %.0f MB free",
              Math.ceil(neededMegabytes),
              folder,
              Math.floor(freeMegabytes)));
    }
  }

  /** The first team makes a setup that is lacking, and the others read it, so that all share it. */
  private Optional<Sampler> prepare(
      SamplerFactory source, ChainTeam team, boolean resuming, boolean hasSetup) {
    int groupSize = Math.min(settings.get(ChainKeys.GROUP_SIZE).orElse(0), team.ranks().size());
    Resources resources = new Resources(team.ranks(), context.threads(), groupSize);
    boolean makesSetup = !hasSetup && team.index() == 0;
    Optional<Sampler> fresh =
        makesSetup ? source.sampler(resources, Optional.empty()) : Optional.empty();
    fresh.ifPresent(sampler -> storeSetup(source, sampler, team, resuming));
    if (world.any(makesSetup && fresh.isEmpty())) {
      return Optional.empty();
    }
    return fresh.or(() -> source.sampler(resources, Optional.of(store.setup())));
  }

  private void storeSetup(
      SamplerFactory source, Sampler sampler, ChainTeam team, boolean resuming) {
    Map<String, double[]> setup = NamedArrays.gather(team.ranks(), sampler.setup());
    if (context.isRoot()) {
      if (resuming) {
        log.warning("the setup in " + folder + " was missing or damaged, and is made again");
      } else {
        Products.clear(store, folder, log);
        Products.writeTruth(inputs, folder);
      }
      store.create(describe(source, sampler), setup);
    }
  }

  private RunDescription describe(SamplerFactory source, Sampler sampler) {
    return new RunDescription(
        source.bands(),
        sampler.quantities(),
        sampler.warnings(),
        settings.get(ChainKeys.BURN_IN),
        provenance.settings().asText(),
        provenance.fingerprint());
  }

  private void writeStatus(int[] stored) {
    if (context.isRoot()) {
      store.writeStatus(
          new RunStatus(
              samples,
              chains,
              world.size(),
              context.threads(),
              resumedAt(stored),
              log.timingsSeconds(),
              log.warnings()));
    }
  }

  /** The samples in the shortest chain that has any. */
  private static int resumedAt(int[] stored) {
    return Arrays.stream(stored).filter(count -> count > 0).min().orElse(0);
  }

  private static String count(int number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}
