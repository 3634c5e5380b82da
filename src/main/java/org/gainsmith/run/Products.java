package org.gainsmith.run;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.gainsmith.chain.PidTimes;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.SummaryJson;
import org.gainsmith.chain.store.ChainStore;
import org.gainsmith.chain.store.OutputFolder;
import org.gainsmith.chain.store.RunDescription;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.ResolvedSettings;
import org.gainsmith.io.BadInputException;
import org.gainsmith.report.Report;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.maps.BinnedMaps;
import org.gainsmith.run.maps.CalibratedTod;
import org.gainsmith.run.maps.MapCheckpoint;
import org.gainsmith.simulation.SimulatedBand;
import org.gainsmith.simulation.TruthTable;
import org.gainsmith.sky.fits.MapWriter;

/** Writes what is made from complete chains. */
final class Products {
  private Products() {}

  /** Removes what an earlier run wrote. A table of true gains may be the user's own. */
  static void clear(ChainStore store, Path folder, RunLog log) {
    Path exports = new OutputFolder(folder).exports();
    if (store.hasDraws() && !OutputFolder.list(exports, ".*").isEmpty()) {
      log.warning("the files in " + exports + " are of the discarded chain; export again");
    }
    if (wasSimulated(store)) {
      new OutputFolder(folder).truth().toFile().delete();
    }
    CalibratedTod.clear(folder);
    MapCheckpoint.clearAll(new OutputFolder(folder).maps());
    store.clear();
  }

  private static boolean wasSimulated(ChainStore store) {
    try {
      return store.description().filter(Products::hasSimulatedBand).isPresent();
    } catch (BadInputException unreadable) {
      return false;
    }
  }

  private static boolean hasSimulatedBand(RunDescription run) {
    return run.bands().stream()
        .anyMatch(
            band -> ResolvedSettings.isGiven(run.settings(), band.name(), BandKeys.SIMULATION));
  }

  /** Leaves simulated bands' true gains, and skies that differ from their maps, for the report. */
  static void writeTruth(BandInputs inputs, Path folder) {
    List<SimulatedBand> simulated =
        inputs.bands().stream().flatMap(band -> band.simulation().stream()).toList();
    if (!simulated.isEmpty()) {
      TruthTable.write(simulated, new OutputFolder(folder).truth());
    }
    for (SimulatedBand band : simulated) {
      if (band.hasMapError()) {
        Path maps = new OutputFolder(folder).maps();
        MapWriter.write(
            BinnedMaps.file(maps, band.description().name(), "true_sky"), band.trueSkyMap());
      }
    }
  }

  /**
   * Collective.
   *
   * @param check makes and stores the checks on the fit, if they are lacking
   * @param saveTimings is called before the report, which shows them
   */
  static Outcome write(
      RunContext context, BandInputs inputs, Consumer<Results> check, Runnable saveTimings) {
    long start = System.nanoTime();
    Path folder = context.settings().output();
    Optional<Results> results =
        context.isRoot() ? Optional.of(Results.of(folder)) : Optional.empty();
    results.ifPresent(found -> warnOfShorterBurnIn(found.run(), context.log()));
    results.ifPresent(check);
    results.ifPresent(found -> warnOfOtherClocks(found.run(), context.log()));
    results.ifPresent(Results::write);
    context.log().addTimeSince("results", start);
    boolean finished =
        context.log().timed("maps", () -> new OutputMaps(context, inputs).write(results, true));
    saveTimings.run();
    results.ifPresent(Report::write);
    return new Outcome(finished, folder, results.filter(found -> finished));
  }

  private static void warnOfOtherClocks(StoredRun run, RunLog log) {
    run.description()
        .bands()
        .forEach(band -> PidTimes.of(run, band).problem().ifPresent(log::warning));
  }

  private static void warnOfShorterBurnIn(StoredRun run, RunLog log) {
    int before = SummaryJson.burnIn(run.folder().summary());
    if (before > run.skipped()) {
      log.warning(
          "the results leave out %s samples again, not %s; give --burn-in to keep that"
              .formatted(run.skipped(), before));
    }
  }
}
