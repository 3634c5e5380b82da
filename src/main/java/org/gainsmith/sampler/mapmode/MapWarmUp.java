package org.gainsmith.sampler.mapmode;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.GainModel.Calibrator;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.drift.DriftSystem;
import org.gainsmith.sampler.gibbs.WarmUp;
import org.gainsmith.sampler.map.MapConditional;
import org.gainsmith.sampler.map.MapSolver;
import org.gainsmith.sampler.map.MarginalMap;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.sampler.step.DriftStep;

/**
 * Finds the {@link MapSetup}. It fits the gains and the maps in turn, and then finds how each map's
 * mean follows the global parameters when the drifts follow too. With those directions the ridge
 * move draws g0 and the Solar dipole with the map marginalised. Further directions let it draw the
 * modes of the map that trade against the drifts.
 */
final class MapWarmUp {
  /** Directions in the modes that drifts mimic. Each adds a few percent to the cost of a sweep. */
  static final int SLOW_MODES = 8;

  private final DetectorPool pool;
  private final List<MapConditional> bands;
  private final double[][] maps;
  private final List<List<double[]>> directions;
  private final ObjDoubleConsumer<String> progress;

  private MapWarmUp(MapLoading.Loaded loaded, ObjDoubleConsumer<String> progress) {
    pool = loaded.pool();
    bands = loaded.bands();
    maps = loaded.maps();
    this.progress = progress;
    directions = new ArrayList<>(Collections.nCopies(bands.size(), List.of()));
  }

  static MapSetup run(MapLoading loading, GainModel model, ObjDoubleConsumer<String> progress) {
    // A sky that is still missing would pass for jumps, and would throw g0 far along its ridge.
    GainModel plain = preliminary(model, Calibrator.TOTAL, false);
    MapWarmUp warmUp = new MapWarmUp(loading.load(StoredArrays.NONE), progress);
    warmUp.fitMaps(plain, "First map", false);
    Optional<StoredArrays> fewer = MapSelection.apply(warmUp.fitGains(plain));
    if (fewer.isPresent()) {
      warmUp = new MapWarmUp(loading.load(fewer.get()), progress);
      warmUp.fitMaps(plain, "First map, less bad PIDs,", false);
    }
    warmUp.fitMaps(
        preliminary(model, model.calibrator(), model.findJumps()),
        "Second map",
        model.hasRidgeMove());
    return warmUp.fitGains(model);
  }

  private static GainModel preliminary(GainModel model, Calibrator calibrator, boolean findJumps) {
    return model.toBuilder()
        .calibrator(calibrator)
        .findJumps(findJumps)
        .ridgeMove(false)
        .startingGains(Map.of())
        .build();
  }

  private MapSetup fitGains(GainModel model) {
    List<MapTemplates> templates =
        IntStream.range(0, bands.size())
            .mapToObj(b -> new MapTemplates(b, bands.get(b), pool, directions.get(b), maps[b]))
            .toList();
    return new MapSetup(
        WarmUp.run(MapTemplates.join(pool, templates), model), templates, maps.clone());
  }

  private void fitMaps(GainModel model, String stage, boolean findDirections) {
    MapSetup fitted = fitGains(model);
    DetectorPool joined = fitted.gains().posterior().pool();
    Parameters parameters = fitted.gains().posterior().parameters();
    ChainState state = fitted.gains().start();
    DriftStep drifts = new DriftStep(model, parameters);
    DriftSystem[] systems = new DriftSystem[joined.roster().size()];
    joined.forEach(
        detector -> {
          drifts.settle(detector, state);
          systems[detector.number()] =
              drifts.system(detector, state, drifts.data(detector, state.theta()));
        });
    for (int b = 0; b < maps.length; b++) {
      int band = b;
      MarginalMap marginal =
          new MarginalMap(
              bands.get(b),
              fitted.templates().get(b).gains(parameters, state),
              maps[b],
              projections -> respond(joined, band, systems, projections));
      List<double[]> rightHandSides = new ArrayList<>(List.of(marginal.gradient()));
      if (findDirections) {
        rightHandSides.addAll(marginal.rightHandSides(parameters.activeDetectors(b)));
        for (int k = 0; k < SLOW_MODES; k++) {
          rightHandSides.add(marginal.rightHandSideOfRandomDrift(RandomStream.of(k)));
        }
      }
      String label = stage + " of band " + bands.get(b).band().name();
      MapSolver solver = new MapSolver(marginal);
      List<double[]> solutions =
          solver.solve(rightHandSides, share -> progress.accept(label, share));
      progress.accept(label, 1);
      maps[b] = Vectors.plusScaled(maps[b], 1, solutions.get(0));
      directions.set(b, solver.orthonormal(solutions.subList(1, solutions.size())));
    }
  }

  private static double[][] respond(
      DetectorPool pool, int band, DriftSystem[] systems, double[][] projections) {
    double[][] responses = new double[projections.length][0];
    pool.forEach(
        detector -> {
          int i = detector.number();
          if (pool.roster().bandOf(i) == band) {
            responses[i] = systems[i].response(projections[i]).values();
          }
        });
    return responses;
  }
}
