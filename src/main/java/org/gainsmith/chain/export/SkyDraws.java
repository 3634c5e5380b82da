package org.gainsmith.chain.export;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gainsmith.chain.store.StoredDraw;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.map.Stokes;
import org.gainsmith.sky.SkyMap;

/**
 * Reads one band's draws of the sky for an export.
 *
 * @param solved how many combinations of I, Q and U were sampled in each pixel
 */
record SkyDraws(int band, String name, int[] solved) {
  /** One for each band; none if the run held the sky fixed. */
  static List<SkyDraws> of(StoredRun run) {
    List<SkyDraws> bands = new ArrayList<>();
    for (int band = 0; band < run.description().bands().size(); band++) {
      double[] solved = run.setup(ArrayNames.ofBand(band, ArrayNames.SKY_SOLVED));
      if (solved.length > 0) {
        String name = run.description().bands().get(band).name();
        bands.add(new SkyDraws(band, name, Arrays.stream(solved).mapToInt(n -> (int) n).toArray()));
      }
    }
    return bands;
  }

  int pixels() {
    return solved.length;
  }

  /** In K, and unseen where it was not sampled. */
  SkyMap map(StoredDraw draw) {
    return Stokes.marked(widen(draw.array(ArrayNames.ofBand(band, ArrayNames.SKY))), solved);
  }

  static double[] widen(float[] values) {
    double[] wide = new double[values.length];
    Arrays.setAll(wide, i -> values[i]);
    return wide;
  }
}
