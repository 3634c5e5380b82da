package org.gainsmith.run.mapmode;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.noise.BlockGrid;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.parallel.Lines;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.linearmap.LinearBand;
import org.gainsmith.sampler.linearmap.LinearBand.MatrixSource;
import org.gainsmith.sampler.linearmap.MapAccumulator;
import org.gainsmith.sampler.linearmap.MapPoint;
import org.gainsmith.sampler.linearmap.NormalMatrix;
import org.gainsmith.sampler.refine.FineMap;
import org.gainsmith.sampler.refine.Refinement;

/**
 * One band's part in the {@link SkyRounds}: its passes, and the sums that they leave in the cache.
 */
final class BandRounds {
  private final int index;
  private final MappedBand band;
  private final boolean refine;
  private final SkyCache cache;
  private final Communicator world;
  private final int threads;
  private final SkyProgress progress;

  /** By the round that wrote it, so that a matrix is factored once. */
  private final Map<Integer, MatrixSource> matrices = new HashMap<>();

  BandRounds(
      int index,
      MappedBand band,
      boolean refine,
      SkyCache cache,
      Resources resources,
      SkyProgress progress) {
    this.index = index;
    this.band = band;
    this.refine = refine;
    this.cache = cache;
    world = resources.team();
    threads = resources.threads();
    this.progress = progress;
  }

  /** Passes over the data at the point of the round before. */
  SkyState.Band pass(int round, SkyState.Band before, ReducedBand reduced) {
    BlockGrid blocks =
        new BlockGrid(before.samplesPerBlock(), band.input().source().sampleRateHz());
    SkyPasses passes = new SkyPasses(band, reduced, blocks, world, threads);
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
        new MapAccumulator(point, kept.map(SkyState.Matrix::point), blocks, threads);
    ProductsFiles files = cache.productsWriter(index, round, world.rank());
    String stage = "Round " + round + ": summing the scans of band " + name;
    passes.linearise(accumulator, point, fine, files::add, share -> progress.share(stage, share));
    accumulator.sums().sumOver(world);
    SkyState.Matrix matrix =
        kept.filter(m -> m.point().acceptedScans() == point.acceptedScans())
            .orElseGet(() -> writeMatrix(new SkyState.Matrix(round, point), accumulator, kept));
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
    String name = band.spec().name();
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
      SkyState.Matrix fresh, MapAccumulator accumulator, Optional<SkyState.Matrix> base) {
    matrices.clear();
    int owner = LinearBand.owner(index, world.size());
    NormalMatrix sum = accumulator.matrixChange();
    sum.sumTo(owner, world);
    if (world.rank() == owner) {
      base.ifPresent(earlier -> sum.add(cache.readMatrix(index, earlier.round())));
      cache.writeMatrix(index, fresh.round(), sum);
    }
    return fresh;
  }

  /** The linearised model that a pass has left in the cache. */
  LinearBand linear(SkyState.Band passed) {
    SkyState.Pass pass = passed.pass().orElseThrow();
    int round = passed.matrix().orElseThrow().round();
    return new LinearBand(
        band.spec(),
        passed.point(),
        passed.fine(),
        pass.sums(),
        (detector, from, to) ->
            ProductsFiles.read(cache.folder(), pass.parts(), detector, from, to),
        matrices.computeIfAbsent(
            round, key -> new MatrixSource(() -> cache.readMatrix(index, round))));
  }
}
