package org.gainsmith.run.sizing;

import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.gainsmith.chain.Band;
import org.gainsmith.config.RunSettings;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.CountingCommunicator;
import org.gainsmith.parallel.StopSignal;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.run.GainModels;
import org.gainsmith.run.NamedArrays;
import org.gainsmith.run.reduce.BandInputs;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.GainSampler;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.Sampler;
import org.gainsmith.sampler.SolveLayout;
import org.gainsmith.simulation.SyntheticBand;

/** Times the phases of a run, with the code that a run uses, and counts their messages. */
public final class Benchmark {
  static final double SIGMA0 = 5e-5;

  /**
   * What to time.
   *
   * @param runFile the data; without it, a simulated mission of {@code scans} PIDs is reduced, and
   *     made-up Gram matrices of {@code detectors} × {@code pids} are sampled
   * @param warmUpSeconds untimed work before each phase, in which Java compiles it
   */
  public record Plan(
      Optional<Path> runFile,
      int scans,
      int detectors,
      int pids,
      boolean learnPrior,
      int sweeps,
      int groupSize,
      double warmUpSeconds,
      Path scratch) {}

  private final Plan plan;
  private final Communicator world;
  private final CountingCommunicator counting;
  private final int threads;
  private final Map<String, Phase> phases = new LinkedHashMap<>();
  private final Map<String, Double> stepSeconds = new LinkedHashMap<>();
  private long heapBytes;

  private Benchmark(Plan plan, Communicator world, int threads) {
    this.plan = plan;
    this.world = world;
    this.counting = new CountingCommunicator(world);
    this.threads = threads;
  }

  /** Runs on every rank; empty if a signal stopped it. */
  public static Optional<BenchResult> run(Plan plan, Communicator world, int threads) {
    try (Scratch scratch = Scratch.in(plan.scratch(), world)) {
      return Optional.of(new Benchmark(plan, world, threads).run(scratch.folder()));
    } catch (CancellationException stopped) {
      return Optional.empty();
    }
  }

  private BenchResult run(Path scratch) {
    RunSettings settings =
        plan.runFile().map(RunSettings::read).orElseGet(() -> ownSettings(plan.learnPrior()));
    List<ReducedBand> bands;
    if (plan.runFile().isPresent()) {
      bands = reduce(BandInputs.open(settings, Map.of(), world), scratch);
    } else {
      if (plan.scans() > 0) {
        reduce(simulatedMission(scratch), scratch);
      }
      bands = List.of(SyntheticBand.planckLike(plan.detectors(), plan.pids(), SIGMA0, 1).reduced());
    }
    if (plan.sweeps() > 0) {
      sample(settings, bands);
    }
    int detectors = bands.stream().mapToInt(band -> band.detectors().size()).sum();
    var lengths = bands.stream().mapToInt(ReducedBand::gridLength).summaryStatistics();
    SolveLayout layout =
        SolveLayout.of(
            world.size(), detectors, lengths.getMin(), plan.groupSize(), world.latencySeconds());
    double latency = secondsPerMessage(1, 2000);
    int large = 1 << 15;
    return new BenchResult(
        BenchResult.FORMAT,
        world.size(),
        threads,
        detectors,
        lengths.getMax(),
        layout.groupSize(),
        latency,
        world.size() == 1 ? 0 : large * Double.BYTES / secondsPerMessage(large, 100),
        heapBytes,
        phases,
        stepSeconds);
  }

  static GainModel model(RunSettings settings, List<ReducedBand> bands) {
    return GainModels.of(
        settings, bands.stream().map(b -> new Band(b.name(), b.detectors(), b.pids())).toList());
  }

  /** The settings under which made-up Gram matrices are sampled. */
  static RunSettings ownSettings(boolean learnPrior) {
    String prior = learnPrior ? "" : "[gain.prior]\nalpha = -2.5\nsigma0 = " + SIGMA0;
    return RunSettings.parse("[[band]]\nname = '030'\n" + prior, Path.of("bench.toml"));
  }

  /** LFI's 30 GHz band in hour-long PIDs. The time to simulate them counts as reading. */
  private BandInputs simulatedMission(Path scratch) {
    Path mission = scratch.resolve("mission.toml");
    String text = "scan = {pids = " + plan.scans() + "}\nband = [{preset = 'lfi30'}]\n";
    if (world.rank() == 0) {
      AtomicFile.write(mission, file -> Files.writeString(file, text));
    }
    world.any(true);
    RunSettings settings =
        RunSettings.parse(
            "band = [{name = '030', simulation = 'mission.toml'}]", scratch.resolve("run.toml"));
    return BandInputs.open(settings, Map.of(), world);
  }

  private List<ReducedBand> reduce(BandInputs inputs, Path scratch) {
    BooleanSupplier warm = warmUpTimer();
    while (!world.any(warm.getAsBoolean())) {
      try (Scratch cache = Scratch.in(scratch, world)) {
        inputs.reduce(world, threads, cache.folder(), (band, done, total) -> {}, warm);
      }
    }
    int pids = inputs.bands().stream().mapToInt(band -> band.source().pids().length).sum();
    Path cache = scratch.resolve("cache");
    return timed(
            "reduction",
            pids,
            () ->
                inputs.reduce(
                    counting, threads, cache, (band, done, total) -> {}, StopSignal::raised))
        .orElseThrow(CancellationException::new);
  }

  private void sample(RunSettings settings, List<ReducedBand> bands) {
    GainModel model = model(settings, bands);
    Resources resources = new Resources(counting, threads, plan.groupSize());
    GainSampler sampler =
        timed(
            "preparation",
            1,
            () -> GainSampler.prepare(bands, model, 1, resources, Optional.empty()));

    Sampler.Chain trial = sampler.start(2);
    BooleanSupplier warm = warmUpTimer();
    for (int iteration = 0; !world.any(warm.getAsBoolean()); iteration++) {
      sweep(trial, iteration);
    }
    Map<String, Double> before = sampler.timings();
    Sampler.Chain chain = sampler.start(1);
    timed(
        "sampling",
        plan.sweeps(),
        () -> {
          for (int iteration = 0; iteration < plan.sweeps(); iteration++) {
            sweep(chain, iteration);
          }
          return chain;
        });
    sampler
        .timings()
        .forEach(
            (step, seconds) ->
                stepSeconds.put(step, (seconds - before.getOrDefault(step, 0.0)) / plan.sweeps()));
    heapBytes = (long) Phase.largest(world, (double) Probe.liveHeapBytes());
    Reference.reachabilityFence(chain);
  }

  /** As in a run: the draw goes to rank 0, and the ranks vote on stopping. */
  private void sweep(Sampler.Chain chain, int iteration) {
    NamedArrays.gather(counting, chain.sweep(iteration));
    if (counting.any(StopSignal.raised())) {
      throw new CancellationException();
    }
  }

  private BooleanSupplier warmUpTimer() {
    long start = System.nanoTime();
    return () -> StopSignal.raised() || System.nanoTime() - start >= plan.warmUpSeconds() * 1e9;
  }

  private <T> T timed(String name, int units, Supplier<T> work) {
    world.any(true);
    counting.take();
    long start = System.nanoTime();
    T result = work.get();
    phases.put(name, Phase.of(world, units, (System.nanoTime() - start) * 1e-9, counting.take()));
    return result;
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
      seconds[i] = (System.nanoTime() - start) * 1e-9 / peers;
    }
    Arrays.sort(seconds);
    return seconds[seconds.length / 2];
  }
}
