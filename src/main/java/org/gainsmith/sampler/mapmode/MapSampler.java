package org.gainsmith.sampler.mapmode;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ObjDoubleConsumer;
import org.gainsmith.numerics.RandomStream;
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
import org.gainsmith.sampler.map.Gains;
import org.gainsmith.sampler.map.MapSpec;
import org.gainsmith.sampler.map.ScanSupply;
import org.gainsmith.sampler.map.SkyInKelvin;
import org.gainsmith.sampler.model.ChainState;
import org.gainsmith.sampler.model.DetectorPool;
import org.gainsmith.sampler.model.Parameters;

/**
 * Samples the gains, the correlated noise and a map of each band. A sweep draws the gains given the
 * maps with the correlated noise marginalised, then at once that noise, and then the maps. It takes
 * two passes over the scans, which are held in memory.
 */
public final class MapSampler implements Sampler {
  /** Key of the maps' random streams, beside those of the {@link Sweep}'s steps. */
  private static final int MAPS = 100;

  private final long seed;
  private final MapSetup setup;
  private final DetectorPool pool;
  private final Parameters parameters;
  private final Sweep sweep;
  private final Recorder recorder;
  private final List<String> warnings;

  private MapSampler(long seed, MapSetup setup) {
    this.seed = seed;
    this.setup = setup;
    pool = setup.gains().posterior().pool();
    parameters = setup.gains().posterior().parameters();
    sweep = new Sweep(setup.gains());
    recorder = new Recorder(setup.gains());
    warnings = Warnings.of(setup.gains().posterior());
  }

  /**
   * Loads this rank's scans and fixes the setup. Every rank of the team calls it.
   *
   * @param reduced gives the selection of PIDs, their noise and the first gains
   * @param stored an earlier run's {@link #setup()}, which is then used as it is
   * @param progress is told a stage and the share of it that is done, on all ranks alike
   */
  public static MapSampler prepare(
      List<ReducedBand> reduced,
      List<MapSpec> bands,
      List<ScanSupply> scans,
      GainModel model,
      long seed,
      Resources resources,
      Optional<StoredArrays> stored,
      ObjDoubleConsumer<String> progress) {
    MapLoading loading = new MapLoading(reduced, bands, scans, model, resources);
    return new MapSampler(
        seed,
        stored
            .map(arrays -> MapSetup.load(loading.load(arrays), model, arrays))
            .orElseGet(() -> MapWarmUp.run(loading, model, progress)));
  }

  /** The most maps along which the ridge move carries a band's own. */
  public static int mostDirections(int templates, int detectors) {
    return templates + detectors - 1 + MapWarmUp.SLOW_MODES;
  }

  @Override
  public List<Quantity> quantities() {
    return SkyInKelvin.withQuadrupole(recorder.quantities());
  }

  @Override
  public long mapValuesPerDraw() {
    return Arrays.stream(setup.startMaps()).mapToLong(map -> map.length).sum();
  }

  @Override
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public Map<String, double[]> setup() {
    return setup.save();
  }

  @Override
  public Chain start(int chain) {
    return new MapChain(chain, setup.gains().start().copy(), setup.startMaps().clone());
  }

  @Override
  public Chain resume(int chain, StoredArrays checkpoint) {
    return new MapChain(
        chain,
        StateFormat.CHECKPOINT.load(pool, parameters, checkpoint),
        MapSetup.maps(setup.templates().stream().map(MapTemplates::band).toList(), checkpoint));
  }

  private final class MapChain implements Chain {
    private final int number;
    private final ChainState state;
    private final double[][] maps;

    MapChain(int number, ChainState state, double[][] maps) {
      this.number = number;
      this.state = state;
      this.maps = maps;
    }

    @Override
    public Map<String, double[]> sweep(int iteration) {
      RandomStream random = RandomStream.of(seed, number, iteration);
      for (int b = 0; b < maps.length; b++) {
        setup.templates().get(b).updateGramsFor(maps[b]);
      }
      Map<String, double[]> draw = new HashMap<>(recorder.record(state, sweep.run(state, random)));
      for (int b = 0; b < maps.length; b++) {
        MapTemplates ofBand = setup.templates().get(b);
        double[] carried = ofBand.foldDirectionsIntoMap(parameters, state, maps[b]);
        Gains gains = ofBand.gains(parameters, state);
        maps[b] = ofBand.band().draw(carried, gains, random.child(MAPS).child(b));
        if (pool.leads()) {
          double g0 = parameters.g0(state.theta(), b);
          double[] kelvin = ofBand.band().sky().of(maps[b], gains.coefficients(), g0);
          draw.put(ArrayNames.ofBand(b, ArrayNames.SKY), kelvin);
          draw.computeIfAbsent(
              ArrayNames.QUADRUPOLE, name -> ofBand.band().sky().quadrupole(kelvin));
        }
      }
      return draw;
    }

    @Override
    public Map<String, double[]> checkpoint() {
      Map<String, double[]> arrays = new HashMap<>(StateFormat.CHECKPOINT.save(pool, state));
      for (int b = 0; pool.leads() && b < maps.length; b++) {
        arrays.put(ArrayNames.ofBand(b, MapSetup.STATE), maps[b]);
      }
      return arrays;
    }
  }
}
