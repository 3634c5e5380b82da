package org.gainsmith.sampler.refine;

import org.gainsmith.sky.Healpix;

/**
 * What a band's sky holds beyond the sampled map, in data units. Within each sampled pixel its
 * weighted mean is zero, so the sampled map keeps its meaning.
 *
 * @param values I, Q and U of each RING pixel in turn; empty if there is nothing to hold
 */
public record FineMap(double[] values) {
  public static final FineMap NONE = new FineMap(new double[0]);

  public boolean isEmpty() {
    return values.length == 0;
  }

  public int nside() {
    return Healpix.ofPixels(values.length / 3).nside();
  }
}
