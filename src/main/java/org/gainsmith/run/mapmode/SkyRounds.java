package org.gainsmith.run.mapmode;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.run.input.Readings;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.linearmap.LinearBand;
import org.gainsmith.sampler.linearmap.LinearSky;
import org.gainsmith.sampler.linearmap.MapFit;
import org.gainsmith.sampler.linearmap.MapPoint;

/**
 * Finds the point about which the chain's model is linearised. Each round passes over the data at
 * the present point, and fits the gains and the maps to get the next. With {@code refine} it first
 * adds the binned residual to the fine map. Every method is collective over the whole job.
 */
public final class SkyRounds {
  /** What a chain needs: the bands, with any noise that was fitted again, and their model. */
  public record Result(List<ReducedBand> reduced, LinearSky sky) {}

  private final List<MappedBand> bands;
  private final List<BandRounds> byBand;
  private final NoiseRefit noise;
  private final GainModel model;
  private final boolean refine;
  private final SkyCache cache;
  private final Resources resources;
  private final Communicator world;
  private final SkyProgress progress;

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
    byBand =
        IntStream.range(0, bands.size())
            .mapToObj(b -> new BandRounds(b, bands.get(b), refine, cache, resources, progress))
            .toList();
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
      passed.add(byBand.get(b).pass(round, before.bands().get(b), reduced.get(b)));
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

  private List<LinearBand> linear(List<SkyState.Band> passed) {
    return IntStream.range(0, bands.size())
        .mapToObj(b -> byBand.get(b).linear(passed.get(b)))
        .toList();
  }

  private Result result(SkyState state) {
    double remaining = state.remainingSigmas();
    return new Result(
        noise.bands(state),
        new LinearSky(linear(state.bands()), remaining < Settling.SETTLED_SIGMAS ? 0 : remaining));
  }
}
