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

  /** The map at another nside, where each pixel is the mean of those of its parts that are seen. */
  public static double[] meanOfSeen(SkyMap map, int nside) {
    double[] values = new double[3 * new Healpix(nside).pixels()];
    float[][] stokes = map.stokes();
    for (int s = 0; s < stokes.length; s++) {
      float[] filled = new float[stokes[s].length];
      float[] seen = new float[filled.length];
      for (int pixel = 0; pixel < filled.length; pixel++) {
        if (!Float.isNaN(stokes[s][pixel])) {
          filled[pixel] = stokes[s][pixel];
          seen[pixel] = 1;
        }
      }
      float[] means = SkyMap.intensity(map.nside(), filled).atNside(nside).i();
      float[] shares = SkyMap.intensity(map.nside(), seen).atNside(nside).i();
      for (int pixel = 0; pixel < means.length; pixel++) {
        values[3 * pixel + s] = shares[pixel] > 0 ? means[pixel] / shares[pixel] : 0;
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
