package org.gainsmith.tod;

/**
 * The values that a binned polarisation angle can take: ψ = 2π(k + offset)/bins for k from 0 to
 * bins − 1. Binned angles let sines and cosines come from a table.
 */
public record AngleGrid(int bins, double offset) {
  /** For angles given in radians; rounding to it errs by at most 10 arcseconds. */
  public static final AngleGrid FINE = new AngleGrid(1 << 16, 0);

  public double radians(int bin) {
    return 2 * Math.PI * (bin + offset) / bins;
  }

  /** The nearest bin to any finite angle. */
  public int bin(double radians) {
    return Math.floorMod(Math.round(radians * bins / (2 * Math.PI) - offset), bins);
  }
}
