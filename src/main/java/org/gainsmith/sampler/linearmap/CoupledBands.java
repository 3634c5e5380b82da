package org.gainsmith.sampler.linearmap;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.ObjDoubleConsumer;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.gibbs.Setup;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.Parameters;

/**
 * The maps of all bands, coupled to the gains, and the maps' Gibbs step. Every method is
 * collective.
 *
 * @param plain the detectors as the reduction left them
 * @param pool the same, with the likelihoods of the linearised model
 */
record CoupledBands(DetectorPool plain, DetectorPool pool, List<CoupledMap> bands) {
  /**
   * A band's correction, and the mean of the conditional from which it was drawn.
   *
   * @param mean in data units
   */
  record Draw(MapCorrection correction, double[] mean) {}

  /** Starts with no correction; {@code directions} gives each band's. */
  static CoupledBands of(
      DetectorPool plain, List<LinearMap> maps, IntFunction<double[][]> directions) {
    List<CoupledMap> bands =
        maps.stream()
            .map(map -> new CoupledMap(map, plain, directions.apply(map.number())))
            .toList();
    return new CoupledBands(plain, CoupledMap.join(plain, bands), bands);
  }

  static CoupledBands withoutDirections(DetectorPool plain, List<LinearMap> maps) {
    return of(plain, maps, band -> new double[0][]);
  }

  /**
   * The same maps, with their slow modes as directions under the priors of a setup of this pool.
   */
  CoupledBands withSlowModes(Setup setup, ObjDoubleConsumer<String> progress) {
    List<LinearMap> maps = bands.stream().map(CoupledMap::map).toList();
    return of(
        plain,
        maps,
        band -> {
          LinearMap map = maps.get(band);
          String stage = "Fitting the map of band " + map.spec().name();
          return SlowModes.find(
              map, new GainResponse(map, setup), share -> progress.accept(stage, share));
        });
  }

  /** See {@link CoupledMap#setCorrection}. */
  void setCorrections(List<MapCorrection> corrections) {
    for (int b = 0; b < bands.size(); b++) {
      bands.get(b).setCorrection(corrections.get(b));
    }
  }

  /**
   * Draws each correction given the gains, as u = H⁻¹f + L⁻ᵀη. That replaces whatever the gain
   * steps moved along the directions, so their amounts in {@code state} become zero.
   *
   * @param random empty for the conditional mean
   */
  List<Draw> drawMaps(Parameters parameters, ChainState state, Optional<RandomStream> random) {
    List<double[]> rightHandSides =
        bands.stream().map(band -> band.rightHandSide(parameters, state)).toList();
    // All the solves come before any is shared, so that the bands' ranks work side by side.
    List<Optional<double[][]>> solved = new ArrayList<>();
    for (int b = 0; b < bands.size(); b++) {
      int band = b;
      Optional<RandomStream> stream = random.map(all -> all.child(band));
      solved.add(bands.get(b).map().factor().map(f -> solve(f, rightHandSides.get(band), stream)));
    }
    List<Draw> draws = new ArrayList<>();
    for (int b = 0; b < bands.size(); b++) {
      double[][] rows = bands.get(b).map().share(solved.get(b));
      draws.add(new Draw(new MapCorrection(rows[0], rows[2][0]), rows[1]));
      bands.get(b).clearDirections(parameters, state);
    }
    return draws;
  }

  /** The draw, the mean, and uᵀHu. */
  private static double[][] solve(
      MapFactor factor, double[] rightHandSide, Optional<RandomStream> random) {
    double[] mean = factor.whiten(rightHandSide)[0];
    double[] draw =
        random
            .map(r -> Vectors.plusScaled(mean, 1, factor.project(r.gaussians(factor.size()))))
            .orElse(mean);
    double[][] maps = factor.maps(draw, mean);
    return new double[][] {maps[0], maps[1], {Vectors.dot(draw, draw)}};
  }

  /** Each correction's conditional mean; see {@link #drawMaps}. */
  List<MapCorrection> meanMaps(Parameters parameters, ChainState state) {
    return drawMaps(parameters, state, Optional.empty()).stream().map(Draw::correction).toList();
  }
}
