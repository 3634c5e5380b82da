package org.gainsmith.sampler.map;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gainsmith.io.BadInputException;
import org.gainsmith.numerics.Cholesky;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.Quadrupole;
import org.gainsmith.sky.SkyMap;

/**
 * The ways in which a map may move from its start. In each pixel those are the combinations of I, Q
 * and U that the scan determines. Over the sky, the modes that belong to other parameters are held:
 * the monopole to the offsets, and perhaps the dipole and the EE quadrupole to their templates.
 */
final class MapSpace {

  private final String band;
  private final int[] solved;

  /** For each pixel, the combination of Q and U that is best determined. */
  private final double[] best;

  private final List<double[]> heldModes = new ArrayList<>();

  MapSpace(MapSpec spec, PixelSums hits) {
    band = spec.name();
    solved = new int[hits.pixels()];
    best = new double[2 * solved.length];
    for (int pixel = 0; pixel < solved.length; pixel++) {
      PixelSums.Angles angles = hits.angles(pixel);
      if (angles.weight() > 0) {
        double turn = StrictMath.atan2(2 * angles.cs(), angles.cc() - angles.ss()) / 2;
        double x = StrictMath.cos(turn);
        double y = StrictMath.sin(turn);
        best[2 * pixel] = x;
        best[2 * pixel + 1] = y;
        solved[pixel] =
            1
                + (angles.varianceAlong(x, y) >= SkyMap.MIN_ANGLE_VARIANCE ? 1 : 0)
                + (angles.varianceAlong(-y, x) >= SkyMap.MIN_ANGLE_VARIANCE ? 1 : 0);
      }
    }
    holdModes(spec);
  }

  private void holdModes(MapSpec spec) {
    double[][] intensity = new double[spec.holdsDipole() ? 4 : 1][3 * solved.length];
    new Healpix(spec.nside())
        .forEachCentre(
            (pixel, x, y, z) -> {
              double[] values = {1, x, y, z};
              for (int k = 0; k < intensity.length; k++) {
                intensity[k][3 * pixel] = values[k];
              }
            });
    heldModes.addAll(List.of(intensity));
    if (spec.quadrupoleColumn() >= 0) {
      for (double[] mode : quadrupoleMaps(spec.nside())) {
        for (int i = 0; i < mode.length; i++) {
          mode[i] = solved[i / 3] == 3 ? mode[i] : 0;
        }
        heldModes.add(mode);
      }
    }
  }

  static double[][] quadrupoleMaps(int nside) {
    Healpix grid = new Healpix(nside);
    double[][] maps = new double[Quadrupole.MODES][3 * grid.pixels()];
    double[] q = new double[Quadrupole.MODES];
    double[] u = new double[Quadrupole.MODES];
    grid.forEachCentre(
        (pixel, x, y, z) -> {
          Quadrupole.stokes(x, y, z, q, u);
          for (int k = 0; k < maps.length; k++) {
            maps[k][3 * pixel + 1] = q[k];
            maps[k][3 * pixel + 2] = u[k];
          }
        });
    return maps;
  }

  /** For each pixel, how many combinations of I, Q and U are free. */
  int[] solved() {
    return solved;
  }

  /** The inverse of a precision within this space. */
  final class Inverse {
    private final PixelSums.Angles[] angles = new PixelSums.Angles[solved.length];
    private final double[][] responses;
    private final Cholesky overlaps;

    Inverse(PixelSums precision) {
      Arrays.setAll(angles, precision::angles);
      responses = heldModes.stream().map(this::byPixel).toArray(double[][]::new);
      double[][] matrix = new double[responses.length][];
      Arrays.setAll(matrix, k -> onHeldModes(responses[k]));
      overlaps =
          Cholesky.of(matrix)
              .orElseThrow(
                  () ->
                      new BadInputException(
                          "band "
                              + band
                              + ": too few pixels are solved to tell the map from the dipole and"
                              + " quadrupole; raise sky.nside, or use more data and detectors"));
    }

    /**
     * Solves for {@code map} with the held modes at zero. It also changes {@code rightHandSide}, by
     * subtracting the part that the constraints' Lagrange multipliers absorb.
     */
    void apply(double[] rightHandSide, double[] map) {
      System.arraycopy(byPixel(rightHandSide), 0, map, 0, rightHandSide.length);
      double[] multipliers = overlaps.solve(onHeldModes(map));
      for (int k = 0; k < multipliers.length; k++) {
        Vectors.addScaled(map, -multipliers[k], responses[k]);
        Vectors.addScaled(rightHandSide, -multipliers[k], heldModes.get(k));
      }
    }

    private double[] onHeldModes(double[] map) {
      return heldModes.stream().mapToDouble(mode -> Vectors.dot(mode, map)).toArray();
    }

    /** Eliminates I, and solves for what is free of Q and U. */
    private double[] byPixel(double[] rightHandSide) {
      double[] map = new double[rightHandSide.length];
      for (int pixel = 0, at = 0; pixel < solved.length; pixel++, at += 3) {
        if (solved[pixel] == 0) {
          continue;
        }
        PixelSums.Angles a = angles[pixel];
        double onQ = (rightHandSide[at + 1] - a.c() * rightHandSide[at]) / a.weight();
        double onU = (rightHandSide[at + 2] - a.s() * rightHandSide[at]) / a.weight();
        if (solved[pixel] == 3) {
          double determinant = a.cc() * a.ss() - a.cs() * a.cs();
          map[at + 1] = (a.ss() * onQ - a.cs() * onU) / determinant;
          map[at + 2] = (a.cc() * onU - a.cs() * onQ) / determinant;
        } else if (solved[pixel] == 2) {
          double x = best[2 * pixel];
          double y = best[2 * pixel + 1];
          double amount = (x * onQ + y * onU) / a.varianceAlong(x, y);
          map[at + 1] = amount * x;
          map[at + 2] = amount * y;
        }
        map[at] = rightHandSide[at] / a.weight() - a.c() * map[at + 1] - a.s() * map[at + 2];
      }
      return map;
    }
  }
}
