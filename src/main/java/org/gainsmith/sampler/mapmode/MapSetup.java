package org.gainsmith.sampler.mapmode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.GainModel;
import org.gainsmith.sampler.StoredArrays;
import org.gainsmith.sampler.gibbs.Setup;
import org.gainsmith.sampler.gibbs.SetupFormat;
import org.gainsmith.sampler.map.MapConditional;
import org.gainsmith.sampler.model.DetectorPool;

/**
 * All that is fixed before the first draw where the sky is sampled.
 *
 * @param templates by band
 * @param startMaps by band, the maps in data units that go with the gains' start
 */
record MapSetup(Setup gains, List<MapTemplates> templates, double[][] startMaps) {
  /** A map in data units: in the setup the chains' start, and in a checkpoint the state. */
  static final String STATE = "sky_state";

  private static final String DIRECTIONS = "sky_directions";

  Map<String, double[]> save() {
    Map<String, double[]> arrays = new HashMap<>(SetupFormat.save(gains));
    for (int b = 0; gains.posterior().pool().leads() && b < templates.size(); b++) {
      MapConditional band = templates.get(b).band();
      arrays.put(ArrayNames.ofBand(b, STATE), startMaps[b]);
      arrays.put(ArrayNames.ofBand(b, ArrayNames.SKY_GIVEN), band.band().startKelvin());
      arrays.put(
          ArrayNames.ofBand(b, ArrayNames.SKY_SOLVED),
          IntStream.of(band.solved()).asDoubleStream().toArray());
      List<double[]> directions = templates.get(b).directions();
      if (!directions.isEmpty()) {
        arrays.put(
            ArrayNames.ofBand(b, DIRECTIONS),
            Vectors.concatenate(directions.toArray(double[][]::new)));
      }
    }
    return arrays;
  }

  static MapSetup load(MapLoading.Loaded loaded, GainModel model, StoredArrays stored) {
    DetectorPool pool = loaded.pool();
    List<MapConditional> bands = loaded.bands();
    double[][] maps = maps(bands, stored);
    List<MapTemplates> templates = new ArrayList<>();
    for (int b = 0; b < maps.length; b++) {
      double[] all = stored.read(ArrayNames.ofBand(b, DIRECTIONS));
      int length = maps[b].length;
      List<double[]> directions =
          IntStream.range(0, all.length / length)
              .mapToObj(k -> Arrays.copyOfRange(all, k * length, (k + 1) * length))
              .toList();
      templates.add(new MapTemplates(b, bands.get(b), pool, directions, maps[b]));
    }
    return new MapSetup(
        SetupFormat.load(MapTemplates.join(pool, templates), model, stored), templates, maps);
  }

  static double[][] maps(List<MapConditional> bands, StoredArrays stored) {
    double[][] maps = new double[bands.size()][];
    Arrays.setAll(
        maps, b -> stored.require(ArrayNames.ofBand(b, STATE), 3 * bands.get(b).solved().length));
    return maps;
  }
}
