package org.gainsmith.sky.harmonics;

import static org.gainsmith.sky.harmonics.WignerSums.SERIES;

import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.gainsmith.sky.Angles;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.SkyMap;

/**
 * Spherical-harmonic transforms in HEALPix's conventions: I = Σ T_ℓm Y_ℓm and Q ± iU = −Σ (E_ℓm ±
 * iB_ℓm) ±2Y_ℓm, with sY_ℓm = √((2ℓ + 1)/4π) d^ℓ_m,−s(θ) e^{imφ} for even s. Coefficients come as
 * [T] or [T, E, B]. The work is spread over the process's cores, which does not change the result.
 */
public final class Harmonics {
  /** Ring pairs done at a time, which bounds the memory for their Fourier coefficients. */
  private static final int BATCH = 256;

  private final Healpix grid;
  private final int lmax;
  private final double[] norms;

  private Harmonics(Healpix grid, int lmax) {
    this.grid = grid;
    this.lmax = lmax;
    norms =
        IntStream.rangeClosed(0, lmax)
            .mapToDouble(l -> Math.sqrt((2 * l + 1) / (4 * Math.PI)))
            .toArray();
  }

  /** The map of these coefficients, at the pixel centres. */
  public static SkyMap synthesise(List<Alm> alm, int nside) {
    Harmonics transform = new Harmonics(new Healpix(nside), alm.get(0).lmax());
    float[][] maps = new float[alm.size()][transform.grid.pixels()];
    for (int first = 0; first < 2 * nside; first += BATCH) {
      transform.synthesiseBatch(alm, first, maps);
    }
    return maps.length == 1
        ? SkyMap.intensity(nside, maps[0])
        : new SkyMap(nside, maps[0], maps[1], maps[2]);
  }

  /**
   * The coefficients of a map without unseen pixels.
   *
   * @param refinements how often to analyse what is left of the map again, since a sum over pixels
   *     only approximates the integral
   */
  public static List<Alm> analyse(SkyMap map, int lmax, int refinements) {
    Harmonics transform = new Harmonics(map.grid(), lmax);
    float[][] maps = map.stokes();
    List<Alm> alm = IntStream.range(0, maps.length).mapToObj(c -> new Alm(lmax)).toList();
    transform.accumulate(maps, alm);
    for (int round = 0; round < refinements; round++) {
      float[][] rest = synthesise(alm, map.nside()).stokes();
      for (int c = 0; c < maps.length; c++) {
        for (int pixel = 0; pixel < maps[c].length; pixel++) {
          rest[c][pixel] = maps[c][pixel] - rest[c][pixel];
        }
      }
      transform.accumulate(rest, alm);
    }
    return alm;
  }

  /** As above, refined only on coarse grids, where the sum is poor and refining is cheap. */
  public static List<Alm> analyse(SkyMap map, int lmax) {
    return analyse(map, lmax, map.nside() <= 128 ? 3 : 0);
  }

  private void synthesiseBatch(List<Alm> alm, int first, float[][] maps) {
    WignerSums.Colatitudes angles = colatitudes(first);
    int rings = angles.cos().length;
    double[][][] spectra = new double[maps.length][lmax + 1][SERIES * rings];
    inParallel(
        lmax + 1,
        m -> {
          spectra[0][m] = synthesiseOrder(angles, m, 0, alm.get(0), alm.get(0));
          if (maps.length > 1) {
            double[] plus = synthesiseOrder(angles, m, 2, alm.get(1), alm.get(2));
            double[] minus = synthesiseOrder(angles, m, -2, alm.get(1), alm.get(2));
            for (int at = 0; at < plus.length; at += 2) {
              // Mirroring a ring turns the spin over: Q + iU in the north, Q − iU in the south.
              double half = at % SERIES == 0 ? 0.5 : -0.5;
              spectra[1][m][at] = (plus[at] + minus[at]) / 2;
              spectra[1][m][at + 1] = (plus[at + 1] + minus[at + 1]) / 2;
              spectra[2][m][at] = half * (plus[at + 1] - minus[at + 1]);
              spectra[2][m][at + 1] = half * (minus[at] - plus[at]);
            }
          }
        });
    inParallel(
        rings,
        j -> {
          RingPair pair = new RingPair(grid, first + j);
          for (int c = 0; c < maps.length; c++) {
            pair.synthesise(spectra[c], SERIES * j, maps[c]);
          }
        });
  }

  /** Order m of the field of this spin in the north, and of the opposite spin in the south. */
  private double[] synthesiseOrder(WignerSums.Colatitudes angles, int m, int spin, Alm e, Alm b) {
    WignerSums sums = new WignerSums(angles, lmax, m, -spin);
    double[] series = new double[SERIES * (lmax + 1)];
    int turn = Integer.signum(spin);
    for (int l = sums.lmin(); l <= lmax; l++) {
      double north = spin == 0 ? norms[l] : -norms[l];
      double south = (l + m) % 2 == 0 ? north : -north;
      series[SERIES * l] = north * (e.real(l, m) - turn * b.imaginary(l, m));
      series[SERIES * l + 1] = north * (e.imaginary(l, m) + turn * b.real(l, m));
      series[SERIES * l + 2] = south * (e.real(l, m) + turn * b.imaginary(l, m));
      series[SERIES * l + 3] = south * (e.imaginary(l, m) - turn * b.real(l, m));
    }
    return sums.overDegrees(series);
  }

  /** Adds the adjoint of the synthesis, times the pixel area. */
  private void accumulate(float[][] maps, List<Alm> alm) {
    for (int first = 0; first < 2 * grid.nside(); first += BATCH) {
      analyseBatch(maps, first, alm);
    }
  }

  private void analyseBatch(float[][] maps, int first, List<Alm> alm) {
    WignerSums.Colatitudes angles = colatitudes(first);
    int rings = angles.cos().length;
    double[][][] spectra = new double[maps.length][lmax + 1][SERIES * rings];
    inParallel(
        rings,
        j -> {
          RingPair pair = new RingPair(grid, first + j);
          for (int c = 0; c < maps.length; c++) {
            pair.analyse(maps[c], 4 * Math.PI / grid.pixels(), spectra[c], SERIES * j);
          }
        });
    inParallel(
        lmax + 1,
        m -> {
          analyseOrder(angles, m, 0, spectra[0][m], alm.get(0), alm.get(0));
          for (int spin = -2; maps.length > 1 && spin <= 2; spin += 4) {
            double[] q = spectra[1][m];
            double[] u = spectra[2][m];
            double[] field = new double[q.length];
            for (int at = 0; at < field.length; at += 2) {
              int turn = Integer.signum(at % SERIES == 0 ? spin : -spin);
              field[at] = q[at] - turn * u[at + 1];
              field[at + 1] = q[at + 1] + turn * u[at];
            }
            analyseOrder(angles, m, spin, field, alm.get(1), alm.get(2));
          }
        });
  }

  private void analyseOrder(
      WignerSums.Colatitudes angles, int m, int spin, double[] field, Alm e, Alm b) {
    WignerSums sums = new WignerSums(angles, lmax, m, -spin);
    double[] series = sums.overAngles(field);
    for (int l = sums.lmin(); l <= lmax; l++) {
      double north = spin == 0 ? norms[l] : -norms[l] / 2;
      double south = (l + m) % 2 == 0 ? north : -north;
      int at = SERIES * l;
      e.add(
          l,
          m,
          north * series[at] + south * series[at + 2],
          north * series[at + 1] + south * series[at + 3]);
      int turn = Integer.signum(spin);
      b.add(
          l,
          m,
          turn * (north * series[at + 1] - south * series[at + 3]),
          turn * (south * series[at + 2] - north * series[at]));
    }
  }

  private WignerSums.Colatitudes colatitudes(int first) {
    return WignerSums.Colatitudes.of(
        IntStream.range(first, Math.min(first + BATCH, 2 * grid.nside()))
            .mapToObj(grid::ring)
            .mapToDouble(ring -> Angles.longitude(ring.z(), ring.sinTheta()))
            .toArray());
  }

  private static void inParallel(int count, IntConsumer task) {
    IntStream.range(0, count).parallel().forEach(task);
  }
}
