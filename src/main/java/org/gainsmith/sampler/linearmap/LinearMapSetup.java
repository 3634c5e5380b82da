package org.gainsmith.sampler.linearmap;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import org.gainsmith.numerics.Rows;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.sliced.Slice;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.GainModel.Smoother;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.gibbs.Setup;
import org.gainsmith.sampler.gibbs.SetupFormat;
import org.gainsmith.sampler.gibbs.WarmUp;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.DetectorShare;
import org.gainsmith.sampler.model.Parameters;
import org.gainsmith.signal.Template;
import org.gainsmith.signal.TemplateLayout;

/**
 * All that is fixed before the first draw of the linearised map mode.
 *
 * @param start by band, the corrections that go with the gains' start
 * @param significances by band, the Δχ² of its correction to the given map; empty once stored
 * @param orbitalShares by band, {@link LinearMap#orbitalShare}; likewise
 */
record LinearMapSetup(
    CoupledBands bands,
    Setup gains,
    List<MapCorrection> start,
    double[] significances,
    double[] orbitalShares) {
  private static final String DIRECTIONS = "sky_directions";

  /** Collective. */
  static LinearMapSetup find(
      DetectorPool plain,
      List<LinearMap> maps,
      GainModel model,
      ObjDoubleConsumer<String> progress) {
    GainModel withPeak =
        model.toBuilder()
            .smoother(model.smoother() == Smoother.BOXCAR ? Smoother.WIENER : model.smoother())
            .ridgeMove(true)
            .startingGains(Map.of())
            .build();
    CoupledBands fixed = CoupledBands.withoutDirections(plain, maps);
    Setup underPoint = WarmUp.peak(fixed.pool(), withPeak);
    CoupledBands bands =
        model.hasRidgeMove()
            ? fixed.withSlowModes(underPoint, progress)
            : CoupledBands.withoutDirections(plain, maps);
    Setup gains = WarmUp.run(bands.pool(), model);
    List<MapCorrection> start = bands.meanMaps(gains.posterior().parameters(), gains.start());
    return new LinearMapSetup(
        bands,
        gains,
        start,
        significances(fixed, underPoint, start),
        maps.stream().mapToDouble(LinearMap::orbitalShare).toArray());
  }

  /**
   * The fall in χ² from the best gains under the given map to the joint peak. Since the model is
   * linear, it is the step between the two maps times the gradient at the first. This uses up
   * {@code bands} and their setup.
   */
  private static double[] significances(CoupledBands bands, Setup setup, List<MapCorrection> peak) {
    List<LinearMap> maps = bands.bands().stream().map(CoupledMap::map).toList();
    Parameters parameters = setup.posterior().parameters();
    ChainState state = setup.start();
    List<MapCorrection> given = maps.stream().map(map -> given(map, parameters, state)).toList();
    bands.setCorrections(given);
    JointPeak.fitGains(setup, state);
    return IntStream.range(0, maps.size())
        .mapToDouble(
            b ->
                Vectors.dot(
                    Vectors.plusScaled(peak.get(b).map(), -1, given.get(b).map()),
                    Vectors.plusScaled(
                        bands.bands().get(b).rightHandSide(parameters, state),
                        -1,
                        maps.get(b).onOwner(factor -> factor.times(given.get(b).map()))[0])))
        .toArray();
  }

  /** The correction that leads back to the given map, at the amplitude of its finer structure. */
  private static MapCorrection given(LinearMap map, Parameters parameters, ChainState state) {
    int sky = TemplateLayout.columnOf(map.spec().templates(), Template.Kind.SKY);
    double amplitude = sky < 0 ? 1 : parameters.amplitude(state.theta(), map.number(), sky);
    double scale = amplitude * parameters.g0(state.theta(), map.number());
    double[] change =
        Vectors.plusScaled(Vectors.scaled(scale, map.spec().startKelvin()), -1, map.point().map());
    return new MapCorrection(map.onOwner(factor -> factor.maps(factor.coordinates(change)))[0], 0);
  }

  /** Each array comes from one rank. */
  Map<String, double[]> save() {
    Map<String, double[]> arrays = new HashMap<>(SetupFormat.save(gains));
    bands.plain().held().forEach(detector -> arrays.putAll(chiSquares(detector)));
    boolean leads = bands.pool().leads();
    arrays.putAll(leads ? MapCorrection.save(start) : Map.of());
    for (CoupledMap band : bands.bands()) {
      LinearMap map = band.map();
      double g0 = gains.posterior().parameters().g0(gains.start().theta(), map.number());
      Map<String, double[]> own = new HashMap<>();
      if (leads) {
        own.put(ArrayNames.SKY_GIVEN, map.spec().startKelvin());
        own.put(ArrayNames.SKY_SOLVED, IntStream.of(map.solved()).asDoubleStream().toArray());
        own.put(ArrayNames.SKY_FINE, Vectors.scaled(1 / g0, map.fine().values()));
        own.put(ArrayNames.SKY_ORBITAL_SHARE, new double[] {orbitalShares[map.number()]});
        own.put(DIRECTIONS, Vectors.concatenate(band.directions()));
        own.put(ArrayNames.SKY_CORRECTION_CHI_SQUARE, new double[] {significances[map.number()]});
      }
      map.factor()
          .ifPresent(
              factor -> {
                own.put(ArrayNames.SKY_MODES, new double[] {factor.modes()});
                own.put(ArrayNames.SKY_QU_COVARIANCE, factor.polarisationCovariance(1 / (g0 * g0)));
              });
      own.values().removeIf(values -> values.length == 0);
      own.forEach((name, values) -> arrays.put(ArrayNames.ofBand(map.number(), name), values));
    }
    return arrays;
  }

  /**
   * Each PID's (χ² − n)/√(2n) under the map that was found: the reduction's took that for noise.
   */
  private Map<String, double[]> chiSquares(DetectorShare detector) {
    LinearMap map = bands.bands().get(bands.plain().roster().bandOf(detector.number())).map();
    Slice slice = detector.grid().slice();
    double[] least = slice.joinOnLeader(map.of(detector).leastChiSquares());
    double[] blocks = slice.joinOnLeader(map.of(detector).degreesOfFreedom());
    double[] reduced = detector.pidSeries().get(DetectorGrams.CHI_SQUARE);
    if (!detector.leads() || reduced == null) {
      return Map.of();
    }
    double[] sigmas = new double[reduced.length];
    Arrays.setAll(
        sigmas,
        j ->
            blocks[j] > 1
                ? (least[j] - (blocks[j] - 1)) / Math.sqrt(2 * (blocks[j] - 1))
                : reduced[j]);
    return Map.of(detector.key(DetectorGrams.CHI_SQUARE), sigmas);
  }

  static LinearMapSetup load(
      DetectorPool plain, List<LinearMap> maps, GainModel model, StoredArrays stored) {
    CoupledBands bands =
        CoupledBands.of(
            plain,
            maps,
            b -> {
              double[] all = stored.read(ArrayNames.ofBand(b, DIRECTIONS));
              return all.length == 0
                  ? new double[0][]
                  : Rows.of(all, all.length / maps.get(b).length());
            });
    return new LinearMapSetup(
        bands,
        SetupFormat.load(bands.pool(), model, stored),
        MapCorrection.load(maps, stored),
        new double[0],
        new double[0]);
  }
}
