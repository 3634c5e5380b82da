package org.gainsmith.simulation;

import java.util.List;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.harmonics.Alm;
import org.gainsmith.sky.harmonics.Harmonics;

/** Draws isotropic Gaussian skies, such as the CMB. */
public final class GaussianSky {
  private GaussianSky() {}

  /**
   * Draws an IQU map from spectra C_ℓ in K², indexed by ℓ, up to ℓ = 3 nside − 1. A spectrum is
   * zero beyond its end. The same stream gives the same sky at every nside.
   */
  public static SkyMap draw(
      int nside, double[] tt, double[] ee, double[] bb, double[] te, RandomStream random) {
    int longest = Math.max(Math.max(tt.length, 1), Math.max(ee.length, bb.length));
    int lmax = Math.min(longest, 3 * nside) - 1;
    Alm t = new Alm(lmax);
    Alm e = new Alm(lmax);
    Alm b = new Alm(lmax);
    for (int l = 0; l <= lmax; l++) {
      double ownT = Math.sqrt(at(tt, l));
      double sharedE = ownT > 0 ? at(te, l) / ownT : 0;
      double ownE = Math.sqrt(Math.max(0, at(ee, l) - sharedE * sharedE));
      double ownB = Math.sqrt(at(bb, l));
      RandomStream stream = random.child(l);
      for (int m = 0; m <= l; m++) {
        double[] eta = stream.gaussians(6);
        double re = m == 0 ? 1 : Math.sqrt(0.5);
        double im = m == 0 ? 0 : re;
        t.add(l, m, re * ownT * eta[0], im * ownT * eta[1]);
        e.add(
            l, m, re * (sharedE * eta[0] + ownE * eta[2]), im * (sharedE * eta[1] + ownE * eta[3]));
        b.add(l, m, re * ownB * eta[4], im * ownB * eta[5]);
      }
    }
    return Harmonics.synthesise(List.of(t, e, b), nside);
  }

  private static double at(double[] spectrum, int l) {
    return l < spectrum.length ? spectrum[l] : 0;
  }
}
