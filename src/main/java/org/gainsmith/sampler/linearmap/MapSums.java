package org.gainsmith.sampler.linearmap;

import java.util.Arrays;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.sampler.map.PixelSums;

/**
 * The sums over all of a band's scans that are as long as the map.
 *
 * @param hits each pixel's precision under white noise, which says what can be solved in it
 * @param projection b = Σ γ̄PᵀN⁻¹(d − γ̂ŝ)
 * @param templates B = Σ γ̄γ̂PᵀN⁻¹Y, by detector and template
 */
public record MapSums(PixelSums hits, double[] projection, double[][][] templates) {
  static MapSums zero(int pixels, int detectors, int templates) {
    return new MapSums(
        new PixelSums(new double[PixelSums.WIDTH * pixels]),
        new double[3 * pixels],
        new double[detectors][templates][3 * pixels]);
  }

  /** Replaces the sums by those over all ranks. */
  public void sumOver(Communicator ranks) {
    ranks.sum(hits.values());
    ranks.sum(projection);
    Arrays.stream(templates).flatMap(Arrays::stream).forEach(ranks::sum);
  }
}
