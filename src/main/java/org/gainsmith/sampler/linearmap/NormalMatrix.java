package org.gainsmith.sampler.linearmap;

import java.util.Arrays;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.Communicator;

/**
 * The map's normal matrix H, in blocks of 3 × 3 for each pair of pixels.
 *
 * @param rows for pixel p, its blocks with pixels 0 to p, each row by row; empty if it is unseen
 */
public record NormalMatrix(double[][] rows) {
  public static final int BLOCK = 9;

  /** Rows travel in messages of about this many numbers. */
  private static final int MESSAGE_NUMBERS = 1 << 19;

  public static NormalMatrix zero(int pixels) {
    return new NormalMatrix(new double[pixels][0]);
  }

  private double[] row(int pixel) {
    if (rows[pixel].length == 0) {
      rows[pixel] = new double[BLOCK * (pixel + 1)];
    }
    return rows[pixel];
  }

  /** Adds weight·(S + Sᵀ − ooᵀ) for the strip's columns of S, with o the offset's column. */
  void add(ScanPrecision.Strip strip) {
    int[] pixels = strip.pixels();
    double[] offset = strip.offset();
    int first = strip.firstPlace();
    for (int a = 0; a < 3 * pixels.length; a++) {
      double[] values = strip.rows()[a];
      double half = offset[a] / 2;
      int p = pixels[a / 3];
      int s = a % 3;
      for (int place = 0; 3 * place < strip.width(); place++) {
        int q = pixels[first + place];
        double[] target = row(Math.max(p, q));
        int block = BLOCK * Math.min(p, q);
        for (int r = 0, k = 3 * place; r < 3; r++, k++) {
          double value = strip.weight() * (values[k] - half * offset[3 * first + k]);
          if (p >= q) {
            target[block + 3 * s + r] += value;
          }
          if (p <= q) {
            target[block + 3 * r + s] += value;
          }
        }
      }
    }
  }

  public void add(NormalMatrix other) {
    for (int pixel = 0; pixel < rows.length; pixel++) {
      if (other.rows[pixel].length > 0) {
        Vectors.addScaled(row(pixel), 1, other.rows[pixel]);
      }
    }
  }

  /** Sums over the ranks into the matrix of {@code owner}, and empties the others. Collective. */
  public void sumTo(int owner, Communicator ranks) {
    if (ranks.size() == 1) {
      return;
    }
    double[] seen = Arrays.stream(rows).mapToDouble(row -> row.length).toArray();
    ranks.sum(seen);
    for (int from = 0; from < rows.length; ) {
      int to = from;
      int numbers = 0;
      for (; to < rows.length && numbers < MESSAGE_NUMBERS; to++) {
        numbers += seen[to] > 0 ? row(to).length : 0;
      }
      double[] message = Vectors.concatenate(Arrays.copyOfRange(rows, from, to));
      ranks.sum(message);
      for (int at = 0; from < to; from++) {
        int length = ranks.rank() == owner ? rows[from].length : 0;
        rows[from] = Arrays.copyOfRange(message, at, at + length);
        at += length;
      }
    }
  }
}
