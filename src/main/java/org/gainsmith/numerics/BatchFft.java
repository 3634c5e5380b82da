package org.gainsmith.numerics;

import java.util.ArrayList;
import java.util.List;

/**
 * Complex Fourier transforms of several series of one length at once, by Stockham's method. Element
 * j of series b is at the index j·batch + b. Every step works on long rows, so that an awkward
 * factor of the length costs little more than a small one. Threads may share an instance.
 */
final class BatchFft {
  /** Up to this radix, a stage's sums cost less than a further stage would. */
  private static final int LARGEST_RADIX = 26;

  private final List<Stage> stages = new ArrayList<>();

  BatchFft(int length, int batch) {
    for (int rest = length; rest > 1; ) {
      int radix = radixOf(rest);
      stages.add(new Stage(radix, rest, batch * (length / rest)));
      rest /= radix;
    }
  }

  /** The largest prime factor, times as many of the small ones as suit. */
  private static int radixOf(int length) {
    int prime = FastLength.largestPrimeFactor(length);
    int factor = Math.max(1, LARGEST_RADIX / prime);
    while (length / prime % factor != 0) {
      factor--;
    }
    return prime * factor;
  }

  /** X_k = Σ x_j exp(−2πijk/n), in place. With the arguments swapped, the sign is the other. */
  void forward(double[] real, double[] imaginary) {
    for (Stage stage : stages) {
      stage.apply(real, imaginary);
    }
  }

  /** The real or the imaginary parts of a stage's rows, and of one pair of their sums. */
  private record Part(double[][] even, double[][] odd, double[] cosineSum, double[] sineSum) {
    static Part of(int half, int width) {
      return new Part(
          new double[half][width], new double[half][width], new double[width], new double[width]);
    }
  }

  private record Scratch(Part real, Part imaginary) {}

  /** Turns each series into {@code radix} shorter ones, which are the next stage's batch. */
  private static final class Stage {
    private final int radix;
    private final int batch;
    private final int width;
    private final RowSums sums;

    /** cos and sin of 2πck/n by row k, with each c repeated for the batch; none if c is only 0. */
    private final double[][] cosines;

    private final double[][] sines;
    private final ThreadLocal<Scratch> scratch;

    Stage(int radix, int length, int batch) {
      this.radix = radix;
      this.batch = batch;
      int columns = length / radix;
      width = columns * batch;
      sums = new RowSums(radix);
      cosines = new double[radix][columns == 1 ? 0 : width];
      sines = new double[radix][cosines[0].length];
      for (int k = 0; k < radix; k++) {
        for (int i = 0; i < cosines[k].length; i++) {
          int column = i / batch;
          cosines[k][i] = Math.cos(2 * Math.PI * column * k / length);
          sines[k][i] = Math.sin(2 * Math.PI * column * k / length);
        }
      }
      int half = sums.half();
      scratch =
          ThreadLocal.withInitial(
              () -> new Scratch(Part.of(half, columns * batch), Part.of(half, columns * batch)));
    }

    void apply(double[] real, double[] imaginary) {
      Part re = scratch.get().real;
      Part im = scratch.get().imaginary;
      load(real, re);
      load(imaginary, im);
      for (int k = 0; k < sums.half(); k++) {
        sums.cosineSum(k, re.even, re.cosineSum);
        sums.cosineSum(k, im.even, im.cosineSum);
        if (!hasPartner(k)) {
          store(k, re.cosineSum, im.cosineSum, real, imaginary);
          continue;
        }
        sums.sineSum(k, re.odd, re.sineSum);
        sums.sineSum(k, im.odd, im.sineSum);
        // With the sums C and S, row k is C − iS and its partner C + iS.
        RowSums.sumAndDifference(re.cosineSum, im.sineSum);
        RowSums.sumAndDifference(im.cosineSum, re.sineSum);
        store(k, re.cosineSum, re.sineSum, real, imaginary);
        store(radix - k, im.sineSum, im.cosineSum, real, imaginary);
      }
    }

    private boolean hasPartner(int row) {
      return row > 0 && 2 * row < radix;
    }

    private void load(double[] values, Part into) {
      for (int j = 0; j < sums.half(); j++) {
        System.arraycopy(values, j * width, into.even[j], 0, width);
        if (hasPartner(j)) {
          System.arraycopy(values, (radix - j) * width, into.odd[j], 0, width);
          RowSums.sumAndDifference(into.even[j], into.odd[j]);
        }
      }
    }

    private void store(int k, double[] re, double[] im, double[] real, double[] imaginary) {
      if (k > 0) {
        turn(re, im, cosines[k], sines[k]);
      }
      for (int from = 0; from < width; from += batch) {
        System.arraycopy(re, from, real, from * radix + k * batch, batch);
        System.arraycopy(im, from, imaginary, from * radix + k * batch, batch);
      }
    }

    private static void turn(double[] re, double[] im, double[] cos, double[] sin) {
      for (int i = 0; i < cos.length; i++) {
        double x = re[i];
        double y = im[i];
        double c = cos[i];
        double s = sin[i];
        re[i] = c * x + s * y;
        im[i] = c * y - s * x;
      }
    }
  }
}
