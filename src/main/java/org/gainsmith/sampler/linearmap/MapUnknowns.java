package org.gainsmith.sampler.linearmap;

import static org.gainsmith.sampler.linearmap.NormalMatrix.BLOCK;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.sampler.map.MapSpace;

/**
 * Numbers the combinations of I, Q and U that are solved for. Q and then U of the pixels that
 * separate them come last, so that their covariance needs only the end of the Cholesky factor.
 */
final class MapUnknowns {
  /** A unit vector in one pixel's I, Q and U. */
  private record Unknown(int pixel, double... stokes) {}

  private final List<Unknown> unknowns = new ArrayList<>();
  private final int[][] ofPixel;
  private final int firstPolarised;

  MapUnknowns(MapSpace space) {
    int[] solved = space.solved();
    for (int pixel = 0; pixel < solved.length; pixel++) {
      if (solved[pixel] > 0) {
        unknowns.add(new Unknown(pixel, 1, 0, 0));
      }
      if (solved[pixel] == 2) {
        unknowns.add(new Unknown(pixel, space.pixels().bestCombination(pixel)));
      }
    }
    firstPolarised = unknowns.size();
    int[] polarised = IntStream.range(0, solved.length).filter(p -> solved[p] == 3).toArray();
    IntStream.of(polarised).forEach(pixel -> unknowns.add(new Unknown(pixel, 0, 1, 0)));
    IntStream.of(polarised).forEach(pixel -> unknowns.add(new Unknown(pixel, 0, 0, 1)));
    ofPixel = new int[solved.length][0];
    for (int a = 0; a < size(); a++) {
      int[] longer = Arrays.copyOf(ofPixel[pixel(a)], ofPixel[pixel(a)].length + 1);
      longer[longer.length - 1] = a;
      ofPixel[pixel(a)] = longer;
    }
  }

  int size() {
    return unknowns.size();
  }

  int firstPolarised() {
    return firstPolarised;
  }

  int pixel(int unknown) {
    return unknowns.get(unknown).pixel;
  }

  /** The number of Q (1) or U (2) in a pixel that separates them. */
  int of(int pixel, int stokes) {
    return ofPixel[pixel][stokes];
  }

  /** A map's components along the unknowns. */
  double[] from(double[] map) {
    double[] values = new double[size()];
    for (int a = 0; a < values.length; a++) {
      Unknown unknown = unknowns.get(a);
      for (int s = 0; s < 3; s++) {
        values[a] += unknown.stokes[s] * map[3 * unknown.pixel + s];
      }
    }
    return values;
  }

  double[] toMap(double[] values) {
    double[] map = new double[3 * ofPixel.length];
    for (int a = 0; a < values.length; a++) {
      Unknown unknown = unknowns.get(a);
      for (int s = 0; s < 3; s++) {
        map[3 * unknown.pixel + s] += unknown.stokes[s] * values[a];
      }
    }
    return map;
  }

  /** The lower triangle of the matrix among the unknowns. */
  double[][] restrict(NormalMatrix matrix) {
    double[][] lower = new double[size()][];
    Arrays.setAll(lower, a -> new double[a + 1]);
    for (int p = 0; p < ofPixel.length; p++) {
      double[] blocks = matrix.rows()[p];
      for (int a : ofPixel[p]) {
        double[] left = unknowns.get(a).stokes;
        for (int q = 0; q <= p; q++) {
          for (int b : ofPixel[q]) {
            double[] right = unknowns.get(b).stokes;
            double value = 0;
            for (int s = 0, at = BLOCK * q; s < 3; s++, at += 3) {
              value +=
                  left[s]
                      * (blocks[at] * right[0]
                          + blocks[at + 1] * right[1]
                          + blocks[at + 2] * right[2]);
            }
            lower[Math.max(a, b)][Math.min(a, b)] = value;
          }
        }
      }
    }
    return lower;
  }
}
