package org.gainsmith.run.mapmode;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.Lines;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.run.input.Readings;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.linearmap.LinearBand;
import org.gainsmith.sampler.linearmap.LinearBand.MatrixSource;
import org.gainsmith.sampler.linearmap.LinearSky;
import org.gainsmith.sampler.linearmap.MapAccumulator;
import org.gainsmith.sampler.linearmap.MapFit;
import org.gainsmith.sampler.linearmap.MapPoint;
import org.gainsmith.sampler.linearmap.NormalMatrix;
import org.gainsmith.sampler.refine.FineMap;
import org.gainsmith.sampler.refine.Refinement;

/**
 * Finds the point about which the chain's model is linearised. Each round passes over the data at
 * the present point, and fits the gains and the maps to get the next. With {@code refine} it first
 * adds the binned residual to the fine map. Every method is collective over the whole job.
 */
public final class SkyRounds {
  /** What a chain needs: the bands, with any noise that was fitted again, and their model. */
  public record Result(List<ReducedBand> reduced, LinearSky sky) {}

  private final List<MappedBand> bands;
  private final NoiseRefit noise;
  private final GainModel model;
  private final boolean refine;
  private final SkyCache cache;
  private final Resources resources;
  private final Communicator world;
  private final SkyProgress progress;

  /** By band and the round that wrote it, so that a matrix is factored once. */
  private final Map<List<Integer>, MatrixSource> matrices = new HashMap<>();

  SkyRounds(
      List<MappedBand> bands,
      NoiseRefit noise,
      GainModel model,
      boolean refine,
      SkyCache cache,
      Resources resources,
      SkyProgress progress) {
    this.bands = bands;
    this.noise = noise;
    this.model = model;
    this.refine = refine;
    this.cache = cache;
    this.resources = resources;
    this.world = resources.team();
    this.progress = progress;
  }

  /** Goes on from the cache's last round. */
  Result run() {
    // Without the lock another run may be changing the cache, so the ranks may see different
    // states.
    Optional<SkyState> stored = cache.load(world, damage -> {});
    if (!world.any(stored.filter(SkyState::hasEnded).isEmpty())) {
      progress.message("Using the maps' sums in the cache");
      return result(stored.orElseThrow());
    }
    SkyProgress.Lock lock = progress.lock(cache.folder());
    try {
      stored = cache.load(world, progress::warning);
      stored
          .filter(s -> !s.hasEnded())
          .ifPresent(s -> progress.message("Finding the maps, from round " + (s.round() + 1)));
      SkyState state = stored.orElseGet(this::start);
      while (!state.hasEnded()) {
        state = round(state);
        if (world.rank() == 0) {
          cache.store(state);
        }
        // No rank may read or write the cache while it changes.
        world.any(false);
      }
      return result(state);
    } finally {
      lock.close();
    }
  }

  private SkyState start() {
    List<ReducedBand> reduced = noise.first();
    List<MapPoint> points =
        MapFit.start(reduced, bands.stream().map(MappedBand::spec).toList(), model, resources);
    List<SkyState.Band> all = new ArrayList<>();
    for (int b = 0; b < bands.size(); b++) {
      int samples =
          BlockLength.of(bands.get(b), reduced.get(b), Readings.CORRECTED, world).samplesPerBlock();
      all.add(SkyState.Band.startingAt(points.get(b), samples));
    }
    return new SkyState(0, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, all);
  }

  private SkyState round(SkyState before) {
    int round = before.round() + 1;
    List<ReducedBand> reduced = noise.bands(before);
    List<SkyState.Band> passed = new ArrayList<>();
    for (int b = 0; b < bands.size(); b++) {
      passed.add(pass(b, round, before.bands().get(b), reduced.get(b)));
    }
    MapFit fit =
        MapFit.of(
            reduced,
            linear(passed),
            model,
            round == 1,
            refine && passed.stream().anyMatch(SkyState.Band::mayHaveDetail),
            resources,
            (stage, share) -> progress.checkStop());
    boolean refining = passed.stream().anyMatch(band -> !band.fine().isEmpty());
    double remaining = Settling.remainingSigmas(fit, refining, before.movedSigmas());
    progress.message(describe(round, fit));

    // The second round is the first to judge the PIDs, and to refine, under a fitted map.
    boolean near = round > 1 && remaining < 1;
    List<SkyState.Band> next = new ArrayList<>();
    boolean refits = false;
    for (int b = 0; b < bands.size(); b++) {
      SkyState.Band band = passed.get(b);
      MapPoint point = fit.points().get(b);
      if (round > 1 && noise.isStale(b, band, fit.reducedChiSquares()[b], near)) {
        refits = true;
        next.add(noise.fitAgain(b, round, band, point, fit.reducedChiSquares()[b]));
      } else {
        next.add(band.movedTo(point, fit.pointsToBinAt().stream().skip(b).findFirst()));
      }
    }
    remaining = Settling.allowingFor(fit.rejected(), refits, remaining);
    boolean settled = near && remaining < Settling.SETTLED_SIGMAS;
    return new SkyState(
        round,
        refits ? Double.POSITIVE_INFINITY : fit.movedSigmas(),
        remaining,
        settled || round == Settling.MAX_ROUNDS ? passed : next);
  }

  private static String describe(int round, MapFit fit) {
    return String.format(
            Locale.ROOT,
            "Round %d of finding the maps moved the gains by %.2f σ",
            round,
            fit.movedSigmas())
        + (fit.rejected() == 0
            ? ""
            : ", and left out " + fit.rejected() + " more scans for their χ²");
  }

  private SkyState.Band pass(int b, int round, SkyState.Band before, ReducedBand reduced) {
    MappedBand band = bands.get(b);
    BlockGrid blocks =
        new BlockGrid(before.samplesPerBlock(), band.input().source().sampleRateHz());
    SkyPasses passes = new SkyPasses(band, reduced, blocks, world, resources.threads());
    String name = band.spec().name();
    boolean refines = refine && round > 1 && before.mayHaveDetail();
    Optional<Refinement> refinement =
        refines ? Optional.of(refine(passes, round, before)) : before.refinement();
    FineMap fine = refinement.map(Refinement::map).orElse(FineMap.NONE);

    Optional<SkyState.Matrix> kept =
        before.matrix().filter(m -> before.point().canUseMatrixOf(m.point()));
    MapPoint point =
        kept.map(m -> before.point().withMatrixGainsOf(m.point())).orElse(before.point());
    MapAccumulator accumulator =
        new MapAccumulator(point, kept.map(SkyState.Matrix::point), blocks, resources.threads());
    ProductsFiles files = cache.productsWriter(b, round, world.rank());
    String stage = "Round " + round + ": summing the scans of band " + name;
    passes.linearise(accumulator, point, fine, files::add, share -> progress.share(stage, share));
    accumulator.sums().sumOver(world);
    SkyState.Matrix matrix =
        kept.filter(m -> m.point().acceptedScans() == point.acceptedScans())
            .orElseGet(() -> writeMatrix(b, new SkyState.Matrix(round, point), accumulator, kept));
    SkyState.Pass pass = new SkyState.Pass(accumulator.sums(), Lines.share(world, files.finish()));
    return new SkyState.Band(
        before.samplesPerBlock(),
        point,
        Optional.empty(),
        refinement,
        Optional.of(matrix),
        before.noise(),
        Optional.of(pass));
  }

  private Refinement refine(SkyPasses passes, int round, SkyState.Band before) {
    String name = passes.band().spec().name();
    String stage = "Round " + round + ": refining the map of band " + name;
    Refinement after =
        passes.refine(
            before.binnedAt().orElse(before.point()),
            before.refinement(),
            share -> progress.share(stage, share));
    if (after.map().isEmpty()) {
      progress.message("The data of band " + name + " show no further detail beyond sky.nside");
    } else if (after.steps().size() == 1) {
      progress.message(
          "Refining band %s at nside %s in I, and %s in Q and U"
              .formatted(name, after.intensityNside(), after.polarisationNside()));
    }
    return after;
  }

  private SkyState.Matrix writeMatrix(
      int band, SkyState.Matrix fresh, MapAccumulator accumulator, Optional<SkyState.Matrix> base) {
    matrices.keySet().removeIf(key -> key.get(0) == band);
    int owner = LinearBand.owner(band, world.size());
    NormalMatrix sum = accumulator.matrixChange();
    sum.sumTo(owner, world);
    if (world.rank() == owner) {
      base.ifPresent(earlier -> sum.add(cache.readMatrix(band, earlier.round())));
      cache.writeMatrix(band, fresh.round(), sum);
    }
    return fresh;
  }

  private List<LinearBand> linear(List<SkyState.Band> passed) {
    return IntStream.range(0, bands.size()).mapToObj(b -> linear(b, passed.get(b))).toList();
  }

  private LinearBand linear(int b, SkyState.Band band) {
    SkyState.Pass pass = band.pass().orElseThrow();
    int round = band.matrix().orElseThrow().round();
    return new LinearBand(
        bands.get(b).spec(),
        band.point(),
        band.fine(),
        pass.sums(),
        (detector, from, to) ->
            ProductsFiles.read(cache.folder(), pass.parts(), detector, from, to),
        matrices.computeIfAbsent(
            List.of(b, round), key -> new MatrixSource(() -> cache.readMatrix(b, round))));
  }

  private Result result(SkyState state) {
    double remaining = state.remainingSigmas();
    return new Result(
        noise.bands(state),
        new LinearSky(linear(state.bands()), remaining < Settling.SETTLED_SIGMAS ? 0 : remaining));
  }
}
