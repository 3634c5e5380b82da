package org.gainsmith.sampler.refine;

import org.gainsmith.sky.Healpix;

/** Carries arrays with several numbers for each RING pixel between nested HEALPix grids. */
public final class Grids {
  private Grids() {}

  /** For each fine pixel, the coarse one in which it lies. */
  static int[] parents(int fineNside, int coarseNside) {
    Healpix fine = new Healpix(fineNside);
    Healpix coarse = new Healpix(coarseNside);
    int[] parents = new int[fine.pixels()];
    fine.forEachCentre((pixel, x, y, z) -> parents[pixel] = coarse.pixel(x, y, z));
    return parents;
  }

  /** Gives each coarse pixel the sums of its parts' numbers. */
  public static double[] summed(double[] values, int fineNside, int coarseNside) {
    int[] parents = parents(fineNside, coarseNside);
    int width = values.length / parents.length;
    double[] sums = new double[width * new Healpix(coarseNside).pixels()];
    for (int i = 0; i < values.length; i++) {
      sums[width * parents[i / width] + i % width] += values[i];
    }
    return sums;
  }

  /** Gives each fine pixel the numbers of the coarse one in which it lies. */
  public static double[] repeated(double[] values, int coarseNside, int fineNside) {
    int[] parents = parents(fineNside, coarseNside);
    int width = values.length / new Healpix(coarseNside).pixels();
    double[] fine = new double[width * parents.length];
    for (int pixel = 0; pixel < parents.length; pixel++) {
      System.arraycopy(values, width * parents[pixel], fine, width * pixel, width);
    }
    return fine;
  }
}
