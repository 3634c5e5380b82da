package org.gainsmith.sky;

import java.util.Arrays;
import org.gainsmith.numerics.Cholesky;

/**
 * The five real E modes of ℓ = 2, orthonormal under ∫(Q² + U²) dΩ. Their coefficients are, in
 * order, √2 Im E_22, √2 Im E_21, E_20, √2 Re E_21 and √2 Re E_22, as in Commander.
 */
public final class Quadrupole {
  public static final int MODES = 5;

  /** The ΛCDM variance of each coefficient: C_2 = 2π D_2/6, with D_2 = 0.0308827 µK². */
  public static final double PRIOR_VARIANCE_K2 = 2 * Math.PI * 0.0308827e-12 / 6;

  private static final double NORM_0 = Math.sqrt(15 / (32 * Math.PI));
  private static final double NORM_1 = Math.sqrt(5 / (8 * Math.PI));
  private static final double NORM_2 = NORM_1 / 2;

  private Quadrupole() {}

  /** Sets each mode's Q cos 2ψ + U sin 2ψ in the direction (x, y, z), which is not a pole. */
  public static void signals(
      double x, double y, double z, double cos2Psi, double sin2Psi, double[] signals) {
    double sinThetaSquared = x * x + y * y;
    double inverse = 1 / sinThetaSquared;
    double cos2Phi = (x * x - y * y) * inverse;
    double sin2Phi = 2 * x * y * inverse;
    double even = NORM_2 * (1 + z * z) * cos2Psi;
    double odd = NORM_2 * 2 * z * sin2Psi;
    signals[0] = even * sin2Phi + odd * cos2Phi;
    signals[1] = NORM_1 * (z * y * cos2Psi + x * sin2Psi);
    signals[2] = -NORM_0 * sinThetaSquared * cos2Psi;
    signals[3] = NORM_1 * (y * sin2Psi - z * x * cos2Psi);
    signals[4] = odd * sin2Phi - even * cos2Phi;
  }

  /** Sets each mode's Q and U. */
  public static void stokes(double x, double y, double z, double[] q, double[] u) {
    signals(x, y, z, 1, 0, q);
    signals(x, y, z, 0, 1, u);
  }

  /**
   * A map's coefficients in K, by least squares over its seen pixels. If those are under half the
   * sky they cannot tell the modes apart, and the rest of the sky is taken to be unpolarised.
   */
  public static double[] fit(SkyMap map) {
    if (!map.polarised()) {
      return new double[MODES];
    }
    double area = 4 * Math.PI / map.q().length;
    double[][] normal = new double[MODES][MODES];
    double[] projection = new double[MODES];
    double[] q = new double[MODES];
    double[] u = new double[MODES];
    map.grid()
        .forEachCentre(
            (pixel, x, y, z) -> {
              if (!Float.isNaN(map.q()[pixel] + map.u()[pixel])) {
                stokes(x, y, z, q, u);
                for (int a = 0; a < MODES; a++) {
                  projection[a] += area * (q[a] * map.q()[pixel] + u[a] * map.u()[pixel]);
                  for (int b = 0; b <= a; b++) {
                    normal[a][b] += area * (q[a] * q[b] + u[a] * u[b]);
                  }
                }
              }
            });
    // The modes' summed power is the same in every direction, so the trace measures coverage.
    double coverage = 0;
    for (int a = 0; a < MODES; a++) {
      coverage += normal[a][a] / MODES;
    }
    return coverage < 0.5
        ? projection
        : Cholesky.of(normal).map(factor -> factor.solve(projection)).orElse(projection);
  }

  /** The map with these modes added; one without polarisation gains it. */
  public static SkyMap add(SkyMap map, double[] kelvin) {
    float[] sumQ = Arrays.copyOf(map.q(), map.i().length);
    float[] sumU = Arrays.copyOf(map.u(), map.i().length);
    double[] q = new double[MODES];
    double[] u = new double[MODES];
    map.grid()
        .forEachCentre(
            (pixel, x, y, z) -> {
              stokes(x, y, z, q, u);
              double totalQ = sumQ[pixel];
              double totalU = sumU[pixel];
              for (int a = 0; a < MODES; a++) {
                totalQ += kelvin[a] * q[a];
                totalU += kelvin[a] * u[a];
              }
              sumQ[pixel] = (float) totalQ;
              sumU[pixel] = (float) totalU;
            });
    return new SkyMap(map.nside(), map.i(), sumQ, sumU);
  }

  /** The map without its own modes. */
  public static SkyMap remove(SkyMap map) {
    return map.polarised() ? add(map, Arrays.stream(fit(map)).map(c -> -c).toArray()) : map;
  }
}
