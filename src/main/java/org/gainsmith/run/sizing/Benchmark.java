package org.gainsmith.run.sizing;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.ChainStore;
import org.gainsmith.chain.store.ChainWriter;
import org.gainsmith.chain.store.RunDescription;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.MissionFile;
import org.gainsmith.config.RunSettings;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.Job;
import org.gainsmith.parallel.job.StopSignal;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.reduction.ReductionProgress;
import org.gainsmith.run.ModelFromSettings;
import org.gainsmith.run.NamedArrays;
import org.gainsmith.run.Version;
import org.gainsmith.run.input.BandInputs;
import org.gainsmith.run.maps.BinnedMaps;
import org.gainsmith.run.maps.MapPass;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.Sampler;
import org.gainsmith.sampler.gibbs.GainSampler;
import org.gainsmith.sampler.model.SolveLayout;
import org.gainsmith.simulation.MissionWriter;
import org.gainsmith.simulation.SyntheticGrams;
import org.gainsmith.tod.ScanSource;
import org.gainsmith.tod.commander.CommanderSource;

/** Times the phases of a run, with the code that a run uses, and counts their messages. */
public final class Benchmark {
  static final double SIGMA0 = 5e-5;

  /** LFI's 30 GHz band, in hour-long PIDs. */
  private static final String MISSION =
      """
      band = [{name = '030', preset = 'lfi30'}]
      [scan]
      pids = 12
      span_days = 0.5
      pid_seconds = 3600
      nutation_arcmin = 2
      spin_wander = 0.001
      horn_offset_deg = 2
      """;

  private static final String STORING = "storing";
  private static final ReductionProgress UNWATCHED = (band, done, total) -> {};

  /** The warm-up stores its draws this often, so that the code for it is compiled too. */
  private static final int WARM_UP_SWEEPS = 10;

  /**
   * What to time.
   *
   * @param runFile the data; without it, {@code scans} simulated PIDs are reduced from Commander
   *     files, and made-up Gram matrices of {@code detectors} × {@code pids} are sampled
   * @param mapping whether to time the pass that makes maps too
   * @param warmUpSeconds untimed work before each phase, in which Java compiles it
   */
  public record Plan(
      Optional<Path> runFile,
      int scans,
      int detectors,
      int pids,
      boolean learnPrior,
      int sweeps,
      boolean mapping,
      int groupSize,
      double warmUpSeconds,
      Path scratch) {}

  private final Plan plan;
  private final Communicator world;
  private final int threads;
  private final Path scratch;
  private final Stopwatch watch;
  private final Map<String, Double> stepSeconds = new LinkedHashMap<>();
  private long heapBytes;

  private Benchmark(Plan plan, Communicator world, int threads, Path scratch) {
    this.plan = plan;
    this.world = world;
    this.threads = threads;
    this.scratch = scratch;
    this.watch = new Stopwatch(world, plan.warmUpSeconds());
  }

  /** Runs on every rank; empty if a signal stopped it. */
  public static Optional<BenchResult> run(Plan plan, Communicator world, int threads) {
    try (Scratch scratch = Scratch.in(plan.scratch(), world)) {
      return Optional.of(new Benchmark(plan, world, threads, scratch.folder()).run());
    } catch (CancellationException stopped) {
      return Optional.empty();
    }
  }

  private BenchResult run() {
    RunSettings settings =
        plan.runFile().map(RunSettings::read).orElseGet(() -> ownSettings(plan.learnPrior()));
    List<ReducedBand> bands;
    Map<Integer, double[]> startingGains = Map.of();
    if (plan.runFile().isPresent()) {
      BandInputs inputs = BandInputs.open(settings, Map.of(), world);
      bands = passes(settings, inputs);
      startingGains = inputs.startingGains();
    } else {
      if (plan.scans() > 0) {
        passes(settings, simulatedFiles());
      }
      bands =
          List.of(SyntheticGrams.planckLike(plan.detectors(), plan.pids(), SIGMA0, 1).reduced());
    }
    if (plan.sweeps() > 0) {
      sample(settings, bands, startingGains);
    }
    int detectors = bands.stream().mapToInt(band -> band.detectors().size()).sum();
    var lengths = bands.stream().mapToInt(ReducedBand::gridLength).summaryStatistics();
    SolveLayout layout =
        SolveLayout.of(
            world.size(), detectors, lengths.getMin(), plan.groupSize(), world.latencySeconds());
    int large = 1 << 15;
    return new BenchResult(
        BenchResult.FORMAT,
        world.size(),
        threads,
        world.any(Job.isCrowded()),
        detectors,
        lengths.getMax(),
        layout.groupSize(),
        secondsPerMessage(1, 2000),
        world.size() == 1 ? 0 : large * Double.BYTES / secondsPerMessage(large, 100),
        heapBytes,
        watch.phases(),
        stepSeconds);
  }

  /** The settings under which made-up Gram matrices are sampled. */
  static RunSettings ownSettings(boolean learnPrior) {
    String prior = learnPrior ? "" : "[gain.prior]\nalpha = -2.5\nsigma0 = " + SIGMA0;
    return RunSettings.parse("[[band]]\nname = '030'\n" + prior, Path.of("bench.toml"));
  }

  private BandInputs simulatedFiles() {
    if (world.rank() == 0) {
      Path mission = scratch.resolve("mission.toml");
      AtomicFile.write(mission, file -> Files.writeString(file, MISSION));
      MissionWriter.write(MissionFile.read(mission), scratch, threads);
    }
    world.any(true);
    RunSettings settings = RunSettings.read(scratch.resolve(MissionWriter.RUN_FILE));
    Path list = settings.bands().get(0).get(BandKeys.FILELIST).orElseThrow();
    ScanSource scans = new RepeatedScans(CommanderSource.open(list), plan.scans());
    return BandInputs.open(settings, Map.of("030", scans), world);
  }

  private List<ReducedBand> passes(RunSettings settings, BandInputs inputs) {
    List<ReducedBand> bands = reduce(inputs);
    if (plan.mapping()) {
      List<MapPass> passes = inputs.bands().stream().map(b -> MapTrial.of(settings, b)).toList();
      passes.get(0).run(world, threads, UNWATCHED, watch.startWarmUp());
      BinnedMaps last = watch.time("mapping", pids(inputs), () -> map(passes));
      watch.time("writing maps", 1, () -> write(last));
    }
    return bands;
  }

  /** Returns the last band's maps; a run too holds only one band's at a time. */
  private BinnedMaps map(List<MapPass> passes) {
    passes.subList(0, passes.size() - 1).forEach(this::map);
    return map(passes.get(passes.size() - 1));
  }

  private BinnedMaps map(MapPass pass) {
    return pass.run(watch.ranks(), threads, UNWATCHED, StopSignal::raised)
        .orElseThrow(CancellationException::new);
  }

  private boolean write(BinnedMaps maps) {
    maps.write(scratch, "trial");
    return true;
  }

  private static int pids(BandInputs inputs) {
    return inputs.bands().stream().mapToInt(band -> band.source().pids().length).sum();
  }

  private List<ReducedBand> reduce(BandInputs inputs) {
    BooleanSupplier warm = watch.startWarmUp();
    for (int round = 0; !world.any(warm.getAsBoolean()); round++) {
      inputs.reduce(world, threads, scratch.resolve("trial-" + round), UNWATCHED, warm);
    }
    // Every rank loads the maps, as the reduction does again: that part of it does not scale.
    watch.time(
        "loading",
        1,
        () ->
            inputs.bands().stream()
                .flatMap(band -> band.skyGroups().stream().map(band::signalModel))
                .mapToInt(model -> model.columns())
                .sum());
    Path cache = scratch.resolve("cache");
    return watch
        .time(
            "reduction",
            pids(inputs),
            () -> inputs.reduce(watch.ranks(), threads, cache, UNWATCHED, StopSignal::raised))
        .orElseThrow(CancellationException::new);
  }

  private void sample(
      RunSettings settings, List<ReducedBand> bands, Map<Integer, double[]> startingGains) {
    List<BandInfo> described = bands.stream().map(BandInfo::of).toList();
    var model = ModelFromSettings.of(settings, bands, startingGains);
    Resources resources = new Resources(watch.ranks(), threads, plan.groupSize());
    GainSampler sampler =
        watch.time(
            "preparation",
            1,
            () -> GainSampler.prepare(bands, model, 1, resources, Optional.empty()));
    RunDescription description =
        new RunDescription(described, sampler.quantities(), List.of(), 0, Map.of(), "bench");

    Sampler.Chain chain = sampler.start(1);
    BooleanSupplier warm = watch.startWarmUp();
    int done = 0;
    for (; !world.any(warm.getAsBoolean()); done += WARM_UP_SWEEPS) {
      draw(chain, description, done, WARM_UP_SWEEPS);
    }
    Map<String, Double> before = sampler.timings();
    int first = done;
    double storing =
        watch.time("sampling", plan.sweeps(), () -> draw(chain, description, first, plan.sweeps()));
    sampler
        .timings()
        .forEach(
            (step, seconds) ->
                stepSeconds.put(step, (seconds - before.getOrDefault(step, 0.0)) / plan.sweeps()));
    stepSeconds.put(STORING, storing / plan.sweeps());
    heapBytes = (long) Phase.largest(world, (double) Probe.liveHeapBytesWith(chain));
  }

  /**
   * Sweeps as a run does: each draw goes to rank 0, which stores it, and the ranks vote on
   * stopping.
   *
   * @return the seconds that this rank spent on storing
   */
  private double draw(Sampler.Chain chain, RunDescription description, int first, int sweeps) {
    Communicator ranks = watch.ranks();
    ChainWriter writer = new ChainStore(scratch).writer(description, 1, first);
    int capacity = ChainWriter.capacity(description, 0);
    double storing = 0;
    for (int done = 1; done <= sweeps; done++) {
      Map<String, double[]> draw = NamedArrays.gatherDraw(ranks, chain.sweep(first + done - 1));
      if (ranks.any(StopSignal.raised())) {
        throw new CancellationException();
      }
      boolean due = done == sweeps || done % capacity == 0;
      Map<String, double[]> state = due ? NamedArrays.gather(ranks, chain.checkpoint()) : Map.of();
      if (ranks.rank() == 0) {
        long start = System.nanoTime();
        writer.add(draw);
        if (due) {
          writer.flush(state, Version.origin(ranks));
        }
        storing += Stopwatch.secondsSince(start);
      }
    }
    return storing;
  }

  /** The median time in which every rank sends one message and receives another. */
  private double secondsPerMessage(int doubles, int messages) {
    int peers = world.size() - 1;
    if (peers == 0) {
      return 0;
    }
    double[] values = new double[doubles];
    double[] seconds = new double[Math.max(3, messages / peers)];
    for (int i = 0; i < seconds.length; i++) {
      long start = System.nanoTime();
      world.allGather(values);
      seconds[i] = Stopwatch.secondsSince(start) / peers;
    }
    Arrays.sort(seconds);
    return seconds[seconds.length / 2];
  }
}
