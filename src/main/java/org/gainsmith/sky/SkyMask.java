package org.gainsmith.sky;

import java.util.BitSet;

/**
 * The pixels of a HEALPix RING grid in Galactic coordinates that calibration may use. The set is
 * shared, not copied: do not change it.
 */
public record SkyMask(int nside, BitSet good) {
  /** The whole sky. */
  public static SkyMask all(int nside) {
    BitSet good = new BitSet();
    good.set(0, new Healpix(nside).pixels());
    return new SkyMask(nside, good);
  }

  public boolean isGood(int pixel) {
    return good.get(pixel);
  }

  public double goodFraction() {
    return (double) good.cardinality() / new Healpix(nside).pixels();
  }

  /**
   * This mask as pointing of another nside sees it. A finer pixel takes the value at its centre; a
   * coarser one is good only if all its parts are.
   */
  public SkyMask atNside(int other) {
    if (other == nside) {
      return this;
    }
    Healpix from = new Healpix(nside);
    Healpix to = new Healpix(other);
    BitSet result = new BitSet(to.pixels());
    to.forEachCentre((pixel, x, y, z) -> result.set(pixel, good.get(from.pixel(x, y, z))));
    if (other < nside) {
      from.forEachCentre(
          (pixel, x, y, z) -> {
            if (!good.get(pixel)) {
              result.clear(to.pixel(x, y, z));
            }
          });
    }
    return new SkyMask(other, result);
  }
}
