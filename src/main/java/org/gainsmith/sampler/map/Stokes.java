package org.gainsmith.sampler.map;

import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.SkyMap;

/** Converts between sky maps and arrays that hold I, Q and U of each pixel in turn. */
public final class Stokes {
  private Stokes() {}

  /** What the map lacks becomes zero. */
  public static double[] interleave(SkyMap map) {
    double[] values = new double[3 * map.i().length];
    float[][] stokes = map.stokes();
    for (int s = 0; s < stokes.length; s++) {
      for (int pixel = 0; pixel < stokes[s].length; pixel++) {
        values[3 * pixel + s] = Float.isNaN(stokes[s][pixel]) ? 0 : stokes[s][pixel];
      }
    }
    return values;
  }

  public static SkyMap map(double[] values) {
    float[][] stokes = new float[3][values.length / 3];
    for (int i = 0; i < values.length; i++) {
      stokes[i % 3][i / 3] = (float) values[i];
    }
    return new SkyMap(Healpix.ofPixels(values.length / 3).nside(), stokes[0], stokes[1], stokes[2]);
  }

  /** The map with I unseen where nothing is solved, and Q and U unless all three are. */
  public static SkyMap marked(double[] values, int[] solved) {
    double[] marked = values.clone();
    for (int i = 0; i < marked.length; i++) {
      marked[i] = solved[i / 3] >= (i % 3 == 0 ? 1 : 3) ? marked[i] : Double.NaN;
    }
    return map(marked);
  }
}
