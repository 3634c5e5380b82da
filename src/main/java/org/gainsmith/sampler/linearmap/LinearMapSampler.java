package org.gainsmith.sampler.linearmap;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.ObjDoubleConsumer;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.Quantity;
import org.gainsmith.sampler.Resources;
import org.gainsmith.sampler.Sampler;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.gibbs.Recorder;
import org.gainsmith.sampler.gibbs.StateFormat;
import org.gainsmith.sampler.gibbs.Sweep;
import org.gainsmith.sampler.gibbs.Warnings;
import org.gainsmith.sampler.map.SkyInKelvin;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.Parameters;

/**
 * Samples the gains and a map of each band from the linearised model, and touches no scan. A sweep
 * draws the gains given the maps, by the usual steps, and then the maps given the gains. The
 * correlated noise stays marginalised throughout.
 */
public final class LinearMapSampler implements Sampler {
  /** Key of the maps' random streams, beside those of the {@link Sweep}'s steps. */
  private static final int MAPS = 100;

  /** Below this nside, too much of what the gains trade against lies in the fine map. */
  private static final int MIN_NSIDE_BESIDE_FINE_MAP = 8;

  private final long seed;
  private final LinearMapSetup setup;
  private final List<LinearMap> maps;
  private final List<SkyInKelvin> skies;
  private final DetectorPool pool;
  private final Parameters parameters;
  private final Sweep sweep;
  private final Recorder recorder;
  private final double unsettledSigmas;
  private final List<String> warnings;

  private LinearMapSampler(
      long seed, LinearMapSetup setup, List<LinearMap> maps, double unsettledSigmas) {
    this.seed = seed;
    this.unsettledSigmas = unsettledSigmas;
    this.setup = setup;
    this.maps = maps;
    skies = maps.stream().map(map -> new SkyInKelvin(map.spec(), map.solved())).toList();
    pool = setup.gains().posterior().pool();
    parameters = setup.gains().posterior().parameters();
    sweep = new Sweep(setup.gains());
    recorder = new Recorder(setup.gains());
    warnings = new ArrayList<>(Warnings.of(setup.gains().posterior()));
    maps.forEach(this::warnOfUndeterminedModes);
    if (maps.stream()
        .anyMatch(map -> !map.fine().isEmpty() && map.spec().nside() < MIN_NSIDE_BESIDE_FINE_MAP)) {
      warnings.add(
          "the error bars leave out the uncertainty of the sky's detail beyond sky.nside, and below"
              + " an nside of 8 those of the drifts can be a third too small; use 8 or 16");
    }
    if (unsettledSigmas > 0) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "the gains did not settle while the maps were found: further rounds would move them by about %.1f σ",
              unsettledSigmas));
    }
  }

  /**
   * Spreads the bands over the team and fixes the setup. Every rank of the team calls it.
   *
   * @param stored an earlier run's {@link #setup()}, which is then used as it is
   * @param progress is told a stage and the share of it that is done, on all ranks alike
   */
  public static LinearMapSampler prepare(
      List<ReducedBand> reduced,
      LinearSky sky,
      GainModel model,
      long seed,
      Resources resources,
      Optional<StoredArrays> stored,
      ObjDoubleConsumer<String> progress) {
    DetectorPool plain = MapPoints.pool(reduced, sky.bands(), model, resources);
    List<LinearMap> maps = LinearMap.all(sky.bands(), plain, resources.team());
    return new LinearMapSampler(
        seed,
        stored
            .map(arrays -> LinearMapSetup.load(plain, maps, model, arrays))
            .orElseGet(() -> LinearMapSetup.find(plain, maps, model, progress)),
        maps,
        sky.unsettledSigmas());
  }

  /** Whether a stored setup is one of this sampler's. */
  public static boolean wrote(StoredArrays setup) {
    return setup.read(ArrayNames.ofBand(0, MapCorrection.MAP)).length > 0;
  }

  private void warnOfUndeterminedModes(LinearMap map) {
    int modes = (int) map.onOwner(f -> new double[][] {{f.undeterminedModes()}})[0][0];
    if (modes > 0) {
      warnings.add(
          ("band %s: the scans cross too little to tie its map together, and leave %s of its modes"
                  + " free. The gains allow for that, but the sampled map is of no use")
              .formatted(map.spec().name(), modes));
    }
  }

  @Override
  public List<Quantity> quantities() {
    return SkyInKelvin.withQuadrupole(recorder.quantities());
  }

  @Override
  public long mapValuesPerDraw() {
    return maps.stream().mapToLong(map -> 2L * map.length()).sum();
  }

  @Override
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public Map<String, double[]> setup() {
    Map<String, double[]> arrays = setup.save();
    if (pool.leads() && unsettledSigmas > 0) {
      arrays.put(ArrayNames.SKY_UNSETTLED_SIGMAS, new double[] {unsettledSigmas});
    }
    return arrays;
  }

  @Override
  public Chain start(int chain) {
    return new LinearChain(chain, setup.gains().start().copy(), setup.start());
  }

  @Override
  public Chain resume(int chain, StoredArrays checkpoint) {
    return new LinearChain(
        chain,
        StateFormat.CHECKPOINT.load(pool, parameters, checkpoint),
        MapCorrection.load(maps, checkpoint));
  }

  private final class LinearChain implements Chain {
    private final int number;
    private final ChainState state;
    private List<MapCorrection> corrections;

    LinearChain(int number, ChainState state, List<MapCorrection> corrections) {
      this.number = number;
      this.state = state;
      this.corrections = corrections;
    }

    @Override
    public Map<String, double[]> sweep(int iteration) {
      RandomStream random = RandomStream.of(seed, number, iteration);
      setup.bands().setCorrections(corrections);
      Map<String, double[]> arrays =
          new HashMap<>(recorder.record(state, sweep.run(state, random)));
      List<CoupledBands.Draw> draws =
          setup.bands().drawMaps(parameters, state, Optional.of(random.child(MAPS)));
      corrections = draws.stream().map(CoupledBands.Draw::correction).toList();
      for (int b = 0; pool.leads() && b < draws.size(); b++) {
        double[] sky = kelvin(b, corrections.get(b).map());
        arrays.put(ArrayNames.ofBand(b, ArrayNames.SKY), sky);
        arrays.put(ArrayNames.ofBand(b, ArrayNames.SKY_MEAN), kelvin(b, draws.get(b).mean()));
        arrays.computeIfAbsent(ArrayNames.QUADRUPOLE, name -> skies.get(0).quadrupole(sky));
      }
      return arrays;
    }

    private double[] kelvin(int band, double[] correction) {
      int detector = parameters.activeDetectors(band)[0];
      return skies
          .get(band)
          .of(
              Vectors.plusScaled(maps.get(band).point().map(), 1, correction),
              parameters.local(state.theta(), detector).coefficients(),
              parameters.g0(state.theta(), band));
    }

    @Override
    public Map<String, double[]> checkpoint() {
      Map<String, double[]> arrays = new HashMap<>(StateFormat.CHECKPOINT.save(pool, state));
      arrays.putAll(pool.leads() ? MapCorrection.save(corrections) : Map.of());
      return arrays;
    }
  }
}
