package org.gainsmith.run;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.BooleanSupplier;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.config.OutputKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.sky.Healpix;
import org.gainsmith.tod.ScanSource;

/**
 * Runs a calibration from Java, just as {@code gainsmith run} does: with the same settings, cache,
 * checkpoints and result files.
 *
 * <pre>{@code
 * Outcome outcome = Calibration.of(Path.of("run.toml")).source("030", myScans).threads(4).run();
 * double g0 = outcome.results().orElseThrow().g0(0).mean();
 * }</pre>
 */
public final class Calibration {
  /** The most threads in one rank. */
  public static final int MAX_THREADS = 4096;

  private RunSettings settings;
  private final Map<String, ScanSource> sources = new HashMap<>();
  private Communicator world = new SingleRank();
  private int threads = Runtime.getRuntime().availableProcessors();
  private boolean overwrite;
  private BooleanSupplier stop = () -> false;
  private RunListener listener = RunListener.SILENT;

  private Calibration(RunSettings settings) {
    this.settings = settings;
  }

  /**
   * Takes the settings from a run file.
   *
   * @throws BadInputException if it cannot be used
   */
  public static Calibration of(Path runFile) {
    return new Calibration(RunSettings.read(runFile));
  }

  /** Takes the settings from the text of a run file; relative paths start from {@code folder}. */
  public static Calibration of(String toml, Path folder) {
    return new Calibration(RunSettings.parse(toml, folder.resolve("(settings)")));
  }

  /** Reads the band of this name from {@code source}; it then needs no {@code filelist}. */
  public Calibration source(String band, ScanSource source) {
    if (settings.bands().stream().noneMatch(table -> table.get(BandKeys.NAME).equals(band))) {
      throw new BadInputException(settings.table().file(), "has no band named " + band);
    }
    sources.put(band, source);
    return this;
  }

  /** Replaces the settings' output folder. */
  public Calibration output(Path folder) {
    settings = settings.with(ChainKeys.OUTPUT, Optional.of(folder));
    return this;
  }

  /** Replaces the settings' samples per chain, burn-in included. */
  public Calibration samples(int samples) {
    requireWithin("samples", samples, ChainKeys.MAX_SAMPLES);
    settings = settings.with(ChainKeys.SAMPLES, samples);
    return this;
  }

  /** Replaces the settings' burn-in. It changes no draw, so a stored chain may be given another. */
  public Calibration burnIn(int samples) {
    if (samples < 0) {
      throw new BadInputException("the burn-in is " + samples + ", but must be at least 0");
    }
    settings = settings.with(ChainKeys.BURN_IN, samples);
    return this;
  }

  /** Replaces the settings' resolution of the output maps. */
  public Calibration mapNside(int nside) {
    requireWithin("nside", nside, Healpix.MAX_NSIDE);
    settings = settings.with(OutputKeys.MAP_NSIDE, Optional.of(nside));
    return this;
  }

  /** Replaces the settings' choice of whether to write the calibrated time-ordered data. */
  public Calibration calibratedTod(boolean wanted) {
    settings = settings.with(OutputKeys.CALIBRATED_TOD, wanted);
    return this;
  }

  /** Threads within this rank; by default one for each core. */
  public Calibration threads(int threads) {
    requireWithin("threads", threads, MAX_THREADS);
    this.threads = threads;
    return this;
  }

  /** Shares the work among these ranks, each of which must run the same calibration. */
  public Calibration communicator(Communicator world) {
    this.world = world;
    return this;
  }

  /** Whether to discard a chain that the output folder holds, and not to resume it. */
  public Calibration overwrite(boolean overwrite) {
    this.overwrite = overwrite;
    return this;
  }

  /** Writes a checkpoint and returns soon after {@code stop}, which is asked often, turns true. */
  public Calibration stopWhen(BooleanSupplier stop) {
    this.stop = stop;
    return this;
  }

  public Calibration listener(RunListener listener) {
    this.listener = listener;
    return this;
  }

  /**
   * Reduces the data unless the cache holds them, draws the samples that the chains lack, and
   * writes the results.
   *
   * @throws BadInputException if an input or a setting cannot be used, or differs from those of the
   *     chain in the output folder, or another run is using that folder
   * @throws org.gainsmith.io.RunFailedException on a failure such as a full disk
   */
  public Outcome run() {
    return Run.execute(context(settings), Map.copyOf(sources), overwrite);
  }

  /** Writes the maps of the samples in the output folder, as {@code gainsmith maps} does. */
  public Outcome maps() {
    return writeMaps(OptionalInt.empty());
  }

  /** Like {@link #maps()}, with this many samples of each chain in place of the run's burn-in. */
  public Outcome maps(int burnIn) {
    return writeMaps(OptionalInt.of(burnIn));
  }

  private Outcome writeMaps(OptionalInt burnIn) {
    RunContext context = context(settings.with(OutputKeys.MAPS, true));
    return MapsRun.execute(context, Map.copyOf(sources), burnIn);
  }

  private RunContext context(RunSettings chosen) {
    RunLog log = new RunLog(world.rank() == 0 ? listener : RunListener.SILENT);
    return new RunContext(chosen, world, threads, stop, log);
  }

  private static void requireWithin(String name, int value, int max) {
    if (value < 1 || value > max) {
      throw new BadInputException(name + " is " + value + ", but must be from 1 to " + max);
    }
  }
}
