package org.gainsmith.sampler.map;

import org.gainsmith.sky.SkyMap;

/**
 * Another experiment's Q and U, at the sampled map's nside or below.
 *
 * @param name for messages
 * @param covarianceK2 rows for Q of each RING pixel and then for U: whole, or, for noise that is
 *     independent between them, each holding its variance alone
 */
public record ExternalMap(String name, SkyMap map, double[][] covarianceK2) {
  boolean isDiagonal() {
    return covarianceK2[0].length == 1;
  }

  double varianceK2(int row) {
    return covarianceK2[row][isDiagonal() ? 0 : row];
  }

  double kelvin(int row) {
    int pixels = map.q().length;
    return row < pixels ? map.q()[row] : map.u()[row - pixels];
  }
}
