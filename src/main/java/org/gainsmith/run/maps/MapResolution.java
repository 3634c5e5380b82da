package org.gainsmith.run.maps;

import java.util.BitSet;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.PixelCentres;

/** Chooses the resolution at which a scan leaves few holes in the sky that it covers. */
final class MapResolution {
  private static final int COARSEST_NSIDE = 16;

  /** The share of the four parts of each seen pixel of the next coarser grid that must be seen. */
  private static final double LEAST_FILLING = 0.9;

  private MapResolution() {}

  /**
   * The finest grid, by halving this one, that the seen pixels fill. A scan that fills none, such
   * as a few rings, gains nothing from a coarser grid and keeps this one.
   */
  static Healpix filledBy(BitSet seenPixels, Healpix finest) {
    BitSet seen = seenPixels;
    Healpix grid = finest;
    while (grid.nside() % 2 == 0 && grid.nside() >= COARSEST_NSIDE) {
      Healpix coarser = new Healpix(grid.nside() / 2);
      BitSet parents = parents(seen, grid, coarser);
      if (seen.cardinality() >= LEAST_FILLING * 4 * parents.cardinality()) {
        return grid;
      }
      seen = parents;
      grid = coarser;
    }
    return finest;
  }

  private static BitSet parents(BitSet seen, Healpix grid, Healpix coarser) {
    PixelCentres centres = new PixelCentres(grid);
    BitSet parents = new BitSet();
    double[] n = new double[3];
    for (int pixel = seen.nextSetBit(0); pixel >= 0; pixel = seen.nextSetBit(pixel + 1)) {
      centres.write(pixel, n, 0);
      parents.set(coarser.pixel(n[0], n[1], n[2]));
    }
    return parents;
  }
}
