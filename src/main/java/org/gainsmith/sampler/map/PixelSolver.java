package org.gainsmith.sampler.map;

import org.gainsmith.sky.SkyMap;

/** The combinations of I, Q and U that a scan determines in each pixel, and their solution. */
public final class PixelSolver {
  private final int[] solved;

  /** For each pixel, the combination of Q and U that is best determined. */
  private final double[] best;

  public PixelSolver(PixelSums hits) {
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
  }

  /** For each pixel, how many combinations of I, Q and U are free. */
  public int[] solved() {
    return solved;
  }

  /** I, Q and U of the unit combination of Q and U that is best determined. */
  public double[] bestCombination(int pixel) {
    return new double[] {0, best[2 * pixel], best[2 * pixel + 1]};
  }

  /** Solves each pixel by itself: eliminates I, and solves for what is free of Q and U. */
  public double[] solve(PixelSums precision, double[] rightHandSide) {
    double[] map = new double[rightHandSide.length];
    for (int pixel = 0, at = 0; pixel < solved.length; pixel++, at += 3) {
      if (solved[pixel] == 0) {
        continue;
      }
      PixelSums.Angles a = precision.angles(pixel);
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
