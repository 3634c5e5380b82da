package org.gainsmith.sampler.linearmap;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.StoredArrays;

/**
 * A correction u to the map of a {@link MapPoint}, in data units.
 *
 * @param weightedSquare uᵀHu, which comes with a draw and would otherwise take a pass over H. It
 *     enters only the recorded χ².
 */
record MapCorrection(double[] map, double weightedSquare) {
  // The stored names: in the setup of the chains' start, and in a checkpoint of the state.
  static final String MAP = "sky_correction";
  private static final String WEIGHTED_SQUARE = "sky_correction_weight";

  /** The stored arrays of each band's correction. */
  static Map<String, double[]> save(List<MapCorrection> bands) {
    Map<String, double[]> arrays = new HashMap<>();
    for (int b = 0; b < bands.size(); b++) {
      arrays.put(ArrayNames.ofBand(b, MAP), bands.get(b).map);
      arrays.put(ArrayNames.ofBand(b, WEIGHTED_SQUARE), new double[] {bands.get(b).weightedSquare});
    }
    return arrays;
  }

  static List<MapCorrection> load(List<LinearMap> maps, StoredArrays stored) {
    List<MapCorrection> bands = new ArrayList<>();
    for (LinearMap map : maps) {
      bands.add(
          new MapCorrection(
              stored.require(ArrayNames.ofBand(map.number(), MAP), map.length()),
              stored.require(ArrayNames.ofBand(map.number(), WEIGHTED_SQUARE), 1)[0]));
    }
    return bands;
  }
}
