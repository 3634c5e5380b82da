package org.gainsmith.run;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.gainsmith.chain.FitChecks;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.store.ChainStore;
import org.gainsmith.chain.store.RunStatus;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.numerics.Blas;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.input.Readings;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.tod.ScanSource;

/**
 * One start of a run, on one rank: lock, check, reduce, sample, summarise. Nothing in the output
 * folder is replaced before the inputs have proved usable.
 */
final class Run {
  private final RunContext context;
  private final RunLog log;
  private final BandInputs inputs;
  private final Provenance provenance;
  private final int samples;
  private final int chains;

  private Run(RunContext context, BandInputs inputs) {
    this.context = context;
    this.log = context.log();
    this.inputs = inputs;
    this.provenance = Provenance.of(context.settings(), inputs);
    this.samples = context.settings().get(ChainKeys.SAMPLES);
    this.chains = context.settings().get(ChainKeys.CHAINS);
  }

  /** Collective. */
  static Outcome execute(RunContext context, Map<String, ScanSource> sources, boolean overwrite) {
    requireKeptSamples(context.settings());
    long start = System.nanoTime();
    Readings readings = Resume.readings(context, overwrite);
    BandInputs inputs = BandInputs.open(context.settings(), sources, readings, context.world());
    new OutputMaps(context, inputs).check();
    context.log().addTimeSince("inputs", start);
    return new Run(context, inputs).runPhases(overwrite);
  }

  private static void requireKeptSamples(RunSettings settings) {
    int samples = settings.get(ChainKeys.SAMPLES);
    int burnIn = settings.get(ChainKeys.BURN_IN);
    if (burnIn >= samples) {
      throw settings
          .table()
          .problem(
              ChainKeys.BURN_IN,
              "is " + burnIn + ", which leaves none of the " + samples + " samples to keep");
    }
  }

  private Outcome runPhases(boolean overwrite) {
    Path folder = context.settings().output();
    Optional<FolderLock> lock =
        context.isRoot() ? Optional.of(FolderLock.take(folder, log)) : Optional.empty();
    try {
      Resume resume = Resume.find(context, provenance, overwrite);
      announce(resume);
      inputs.misreadings().forEach(log::warning);
      warnIfBlasIsMissing();
      Consumer<Results> check = alreadyChecked -> {};
      if (!resume.isComplete(samples) || lacksChecks(folder)) {
        Optional<SamplerFactory> data = loadAndSample(resume);
        Optional<List<ReducedBand>> reduced = data.flatMap(this::underOwnSky);
        if (reduced.isEmpty()) {
          return new Outcome(false, folder, Optional.empty());
        }
        check =
            results ->
                new CheckPhase(context.settings(), results)
                    .run(reduced.get(), data.orElseThrow().sky());
      }
      writeStatus(resume);
      return Products.write(context, inputs, check, () -> writeStatus(resume));
    } finally {
      lock.ifPresent(FolderLock::close);
    }
  }

  /** What the checks need beside a linearised model. Collective; empty if asked to stop first. */
  private Optional<List<ReducedBand>> underOwnSky(SamplerFactory data) {
    return context.settings().samplesSky() && data.sky().isEmpty()
        ? new MeanSkyReduction(context, inputs).run()
        : Optional.of(data.reduced());
  }

  /** Collective. Complete chains lack them if their run was killed, or is of an earlier release. */
  private boolean lacksChecks(Path folder) {
    return context.world().any(context.isRoot() && !FitChecks.areCurrent(StoredRun.open(folder)));
  }

  /** Draws what the chains lack. Returns their data once every chain is complete. */
  private Optional<SamplerFactory> loadAndSample(Resume resume) {
    inputs.warnings(context.settings()).forEach(log::warning);
    Optional<StoredArrays> setup =
        resume.hasSetup()
            ? Optional.of(new ChainStore(context.settings().output()).setup())
            : Optional.empty();
    SamplingPhase sampling = new SamplingPhase(context, inputs, provenance, resume);
    return SamplerFactory.load(context, inputs, setup)
        .filter(
            factory ->
                resume.isComplete(samples) || sampling.run(factory, () -> writeStatus(resume)));
  }

  private void announce(Resume resume) {
    log.message(
        "%s of %s on %s of %s"
            .formatted(
                count(chains, "chain"),
                count(samples, "sample"),
                count(context.world().size(), "rank"),
                count(context.threads(), "thread")));
    int fewest = resume.shortestChain();
    if (fewest >= samples) {
      log.message("The chains already hold " + fewest + " samples; a larger --samples adds more");
    } else if (resume.resumedAt() > 0) {
      log.message("Resuming from sample " + resume.resumedAt());
    }
  }

  private void warnIfBlasIsMissing() {
    if (context.world().any(!Blas.isNative())) {
      log.warning(
          "going on without native BLAS, which is slower: "
              + Blas.problem().orElse("it does not load on some of the other ranks' nodes"));
    }
  }

  private void writeStatus(Resume resume) {
    if (context.isRoot()) {
      new ChainStore(context.settings().output())
          .writeStatus(
              new RunStatus(
                  samples,
                  OptionalInt.of(context.settings().get(ChainKeys.BURN_IN)),
                  chains,
                  context.world().size(),
                  context.threads(),
                  resume.resumedAt(),
                  log.timingsSeconds(),
                  log.warnings(),
                  Optional.of(Version.origin(context.world()))));
    }
  }

  private static String count(int number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}
