package org.gainsmith.sky.harmonics;

import java.util.List;
import org.gainsmith.sky.SkyMap;

/** Convolves a map with a symmetric Gaussian beam. */
public final class Smoothing {
  /** Multipoles that the beam damps below this are dropped. */
  private static final double NEGLIGIBLE = 1e-6;

  private Smoothing() {}

  /**
   * Multiplies the map's harmonics of spin s by b_ℓ = exp(−[ℓ(ℓ + 1) − s²]σ²/2). Unseen pixels stay
   * unseen, and their neighbours are averaged over the part of the beam that is seen.
   */
  public static SkyMap gaussian(SkyMap map, double fwhmArcmin) {
    if (fwhmArcmin == 0) {
      return map;
    }
    double sigma = Math.toRadians(fwhmArcmin / 60) / Math.sqrt(8 * Math.log(2));
    SkyMap result = convolve(map.centredAndFilled(), sigma);
    float[] seen = new float[map.i().length];
    boolean whole = true;
    for (int pixel = 0; pixel < seen.length; pixel++) {
      seen[pixel] = Float.isNaN(map.i()[pixel]) ? 0 : 1;
      whole &= seen[pixel] == 1;
    }
    float[] coverage = whole ? seen : convolve(SkyMap.intensity(map.nside(), seen), sigma).i();
    double offset = map.meanKelvin();
    for (float[] values : result.stokes()) {
      for (int pixel = 0; pixel < seen.length; pixel++) {
        boolean usable = seen[pixel] == 1 && coverage[pixel] > 0.01;
        values[pixel] = usable ? (float) (offset + values[pixel] / coverage[pixel]) : Float.NaN;
      }
      offset = 0;
    }
    return result;
  }

  private static SkyMap convolve(SkyMap map, double sigma) {
    double reach = Math.sqrt(-2 * Math.log(NEGLIGIBLE)) / sigma + 2;
    int lmax = (int) Math.min(3 * map.nside() - 1, reach);
    // A beam narrower than the pixels leaves power that the transform cannot hold. Passing that
    // share of the map through untouched makes the result tend to the map as the width tends to 0.
    double untouched = lmax + 1 > reach ? 0 : response(lmax, 0, sigma);
    List<Alm> alm = Harmonics.analyse(map, lmax);
    for (int c = 0; c < alm.size(); c++) {
      double[] window = new double[lmax + 1];
      int spin = c == 0 ? 0 : 2;
      for (int l = spin; l <= lmax; l++) {
        window[l] = response(l, spin, sigma) - untouched;
      }
      alm.get(c).multiply(window);
    }
    SkyMap result = Harmonics.synthesise(alm, map.nside());
    for (int c = 0; c < alm.size(); c++) {
      float[] original = map.stokes()[c];
      float[] values = result.stokes()[c];
      for (int pixel = 0; pixel < values.length; pixel++) {
        values[pixel] += (float) (untouched * original[pixel]);
      }
    }
    return result;
  }

  private static double response(int l, int spin, double sigma) {
    return StrictMath.exp(-(l * (l + 1.0) - spin * spin) * sigma * sigma / 2);
  }
}
