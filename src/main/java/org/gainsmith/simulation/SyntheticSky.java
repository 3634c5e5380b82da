package org.gainsmith.simulation;

import java.util.BitSet;
import java.util.OptionalInt;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.gainsmith.numerics.RandomStream;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.Quadrupole;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.SkyMask;

/**
 * A made-up microwave sky with the right orders of magnitude: a Gaussian CMB with its acoustic
 * peaks, and a clumpy, polarised Galactic plane of synchrotron and dust emission.
 */
final class SyntheticSky {
  /** Unless a mission asks for it, finer structure would only slow the simulator. */
  private static final int DEFAULT_MAX_MULTIPOLE = 320;

  private static final double TEMPLATE_PEAK_KELVIN = 100e-6;

  private final Healpix grid;
  private final int maxMultipole;
  private final SkyMap cmb;
  private final SkyMap galaxy;

  SyntheticSky(int nside, OptionalInt finest, double frequencyGhz, RandomStream random) {
    maxMultipole = finest.orElse(Math.min(2 * nside, DEFAULT_MAX_MULTIPOLE));
    grid = new Healpix(nside);
    double[] none = spectrum(l -> 0);
    cmb =
        GaussianSky.draw(
            nside,
            spectrum(
                l ->
                    1e-12
                        * (900 + 4800 * Math.exp(-Math.pow((l - 220) / 130.0, 2)) + laterPeaks(l))),
            spectrum(l -> 1e-12 * (0.03 + Math.exp(-Math.pow((l - 140) / 60.0, 2)))),
            none,
            none,
            random.child(0));
    double[] clumpy = spectrum(l -> 0.08);
    galaxy =
        galaxy(
            GaussianSky.draw(nside, clumpy, clumpy, clumpy, none, random.child(1)), frequencyGhz);
  }

  /** D_ℓ of the second and third acoustic peaks, in µK². They lie beyond the default's reach. */
  private static double laterPeaks(int l) {
    return l <= DEFAULT_MAX_MULTIPOLE
        ? 0
        : 1700
            * (Math.exp(-Math.pow((l - 540) / 110.0, 2))
                + Math.exp(-Math.pow((l - 815) / 110.0, 2)));
  }

  /** C_ℓ from D_ℓ = ℓ(ℓ + 1)C_ℓ/2π, with no monopole or dipole. */
  private double[] spectrum(IntToDoubleFunction bandPower) {
    return IntStream.rangeClosed(0, maxMultipole)
        .mapToDouble(l -> l < 2 ? 0 : 2 * Math.PI * bandPower.applyAsDouble(l) / (l * (l + 1.0)))
        .toArray();
  }

  private SkyMap galaxy(SkyMap clumps, double frequencyGhz) {
    double half = frequencyGhz / 113.6;
    double thermodynamic = Math.pow(Math.sinh(half) / half, 2);
    double planeKelvin =
        thermodynamic
            * (4e-3 * Math.pow(frequencyGhz / 30, -2.8) + 3e-4 * Math.pow(frequencyGhz / 100, 1.6));
    float[] i = new float[grid.pixels()];
    float[] q = new float[i.length];
    float[] u = new float[i.length];
    grid.forEachCentre(
        (pixel, x, y, z) -> {
          double disc = Math.exp(-Math.abs(z) / 0.06) * (0.3 + 2 * Math.exp(4 * (x - 1)));
          double halo = 0.02 / (Math.abs(z) + 0.3);
          i[pixel] = (float) (planeKelvin * (disc + halo) * Math.exp(clumps.i()[pixel]));
          double polarised = 0.1 * planeKelvin * (0.1 * disc + halo);
          q[pixel] = (float) (polarised * (0.5 + clumps.q()[pixel]));
          u[pixel] = (float) (polarised * clumps.u()[pixel]);
        });
    return new SkyMap(grid.nside(), i, q, u);
  }

  /** The CMB and the scaled Galaxy, without the EE quadrupole, which is injected on its own. */
  SkyMap map(double foregroundScale) {
    return Quadrupole.remove(
        new SkyMap(
            grid.nside(),
            sum(cmb.i(), galaxy.i(), foregroundScale),
            sum(cmb.q(), galaxy.q(), foregroundScale),
            sum(cmb.u(), galaxy.u(), foregroundScale)));
  }

  private static float[] sum(float[] a, float[] b, double scale) {
    float[] sum = new float[a.length];
    for (int pixel = 0; pixel < sum.length; pixel++) {
      sum[pixel] = (float) (a[pixel] + scale * b[pixel]);
    }
    return sum;
  }

  /** Cuts a band of this mean area along the plane, widest toward the Galactic centre. */
  static SkyMask mask(int nside, double maskedFraction) {
    BitSet good = new BitSet();
    new Healpix(nside)
        .forEachCentre(
            (pixel, x, y, z) -> {
              double bulge = 0.5 * (1 - maskedFraction) * x / Math.hypot(x, y);
              good.set(pixel, Math.abs(z) >= maskedFraction * (1 + bulge));
            });
    return new SkyMask(nside, good);
  }

  /** A glow along the ecliptic, like the zodiacal light. */
  static SkyMap template(int nside) {
    Healpix grid = new Healpix(nside);
    double[] pole = Orbit.ECLIPTIC_POLE;
    float[] glow = new float[grid.pixels()];
    grid.forEachCentre(
        (pixel, x, y, z) -> {
          double height = pole[0] * x + pole[1] * y + pole[2] * z;
          glow[pixel] = (float) (TEMPLATE_PEAK_KELVIN * Math.exp(-8 * height * height));
        });
    return SkyMap.intensity(nside, glow);
  }
}
