package org.gainsmith.run;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.ChainStore;
import org.gainsmith.chain.store.ChainWriter;
import org.gainsmith.chain.store.RunDescription;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.Sampler;

/**
 * Forms the teams of ranks, prepares each one's sampler, and draws the samples that the chains
 * lack. An earlier run's files are replaced only once a setup has been made.
 */
final class SamplingPhase {
  private final RunContext context;
  private final RunSettings settings;
  private final Communicator world;
  private final RunLog log;
  private final Path folder;
  private final ChainStore store;
  private final BandInputs inputs;
  private final Provenance provenance;
  private final Resume resume;

  SamplingPhase(RunContext context, BandInputs inputs, Provenance provenance, Resume resume) {
    this.context = context;
    this.settings = context.settings();
    this.world = context.world();
    this.log = context.log();
    this.folder = settings.output();
    this.store = new ChainStore(folder);
    this.inputs = inputs;
    this.provenance = provenance;
    this.resume = resume;
  }

  /**
   * Collective.
   *
   * @param beforeDrawing called once the folder holds the setup
   * @return whether every chain is complete
   */
  boolean run(SamplerFactory factory, Runnable beforeDrawing) {
    List<ReducedBand> reduced = factory.reduced();
    ChainTeam team = joinTeam(reduced);
    long start = System.nanoTime();
    Optional<Sampler> prepared = prepare(factory, reduced, team);
    if (world.any(prepared.isEmpty())) {
      return false;
    }
    Sampler sampler = prepared.get();
    log.addTimeSince("preparation", start);
    sampler.warnings().forEach(log::warning);
    RunDescription description = describe(reduced, sampler);
    if (context.isRoot()) {
      DiskForecast.warning(
              folder,
              ChainWriter.bytesPerDraw(description, sampler.mapValuesPerDraw()),
              resume.missingDraws(settings.get(ChainKeys.SAMPLES)))
          .ifPresent(log::warning);
    }
    beforeDrawing.run();
    return !world.any(!new ChainRunner(context, team, sampler, description, resume.stored()).run());
  }

  private ChainTeam joinTeam(List<ReducedBand> reduced) {
    int chains = settings.get(ChainKeys.CHAINS);
    int detectors = reduced.stream().mapToInt(band -> band.detectors().size()).sum();
    int teams = ChainTeam.count(settings.get(ChainKeys.TEAMS), world.size(), chains, detectors);
    if (teams > 1) {
      log.message("The chains run side by side on " + teams + " teams of ranks");
    }
    return ChainTeam.join(world, teams, chains);
  }

  /** The first team makes a setup that is lacking, and the others read it, so that all share it. */
  private Optional<Sampler> prepare(
      SamplerFactory factory, List<ReducedBand> reduced, ChainTeam team) {
    int groupSize = Math.min(settings.get(ChainKeys.GROUP_SIZE).orElse(0), team.ranks().size());
    Resources resources = new Resources(team.ranks(), context.threads(), groupSize);
    boolean makesSetup = !resume.hasSetup() && team.index() == 0;
    Optional<Sampler> fresh =
        makesSetup ? factory.sampler(resources, Optional.empty()) : Optional.empty();
    fresh.ifPresent(sampler -> storeSetup(reduced, sampler, team));
    if (world.any(makesSetup && fresh.isEmpty())) {
      return Optional.empty();
    }
    return fresh.or(() -> factory.sampler(resources, Optional.of(store.setup())));
  }

  private void storeSetup(List<ReducedBand> reduced, Sampler sampler, ChainTeam team) {
    Map<String, double[]> setup = NamedArrays.gather(team.ranks(), sampler.setup());
    if (context.isRoot()) {
      if (resume.resuming()) {
        log.warning("the setup in " + folder + " was missing or damaged, and is made again");
      } else {
        Products.clear(store, folder, log);
        Products.writeTruth(inputs, folder);
      }
      store.create(describe(reduced, sampler), setup);
    }
  }

  private RunDescription describe(List<ReducedBand> reduced, Sampler sampler) {
    return new RunDescription(
        reduced.stream().map(BandInfo::of).toList(),
        sampler.quantities(),
        sampler.warnings(),
        settings.get(ChainKeys.BURN_IN),
        provenance.settings().asText(),
        provenance.fingerprint());
  }
}
