package org.gainsmith.sampler.refine;

import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.map.PixelSolver;
import org.gainsmith.sampler.map.PixelSums;
import org.gainsmith.sky.Healpix;

/**
 * What a band's sky holds beyond the sampled map, in data units. Within each sampled pixel its
 * weighted mean is zero, so the sampled map keeps its meaning.
 *
 * @param values I, Q and U of each RING pixel in turn; empty if nothing has been solved for
 */
public record FineMap(double[] values) {
  public static final FineMap NONE = new FineMap(new double[0]);

  public boolean isEmpty() {
    return values.length == 0;
  }

  public int nside() {
    return Healpix.ofPixels(values.length / 3).nside();
  }

  /**
   * Adds the map that fits a binned residual, less the part that belongs to the sampled map.
   *
   * @param residual on this map's grid, or on any if it is empty
   */
  public FineMap plusFitTo(PixelSums residual, int sampledNside) {
    int nside = Healpix.ofPixels(residual.pixels()).nside();
    double[] change = solve(residual);
    double[] coarse = solve(new PixelSums(Grids.summed(residual.values(), nside, sampledNside)));
    double[] means = Grids.repeated(coarse, sampledNside, nside);
    for (int i = 0; i < change.length; i++) {
      change[i] -= residual.angles(i / 3).weight() > 0 ? means[i] : 0;
    }
    return new FineMap(Vectors.plusScaled(change, 1, values));
  }

  private static double[] solve(PixelSums sums) {
    return new PixelSolver(sums).solve(sums, sums.rightHandSide());
  }
}
