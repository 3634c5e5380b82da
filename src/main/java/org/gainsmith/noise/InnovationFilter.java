package org.gainsmith.noise;

import static org.gainsmith.noise.PowerLawTerms.COUNT;

import java.util.Arrays;
import org.gainsmith.numerics.Vectors;

/**
 * The Cholesky factor L of a covariance diag(v) + Σ_j c_j φ_j^|s−t| on the blocks that hold data.
 * The matrix is semi-separable, so factoring and solving take O(n): this is a Kalman filter with
 * one state per term, and L⁻¹y are its normalised innovations. Blocks without data are simply not
 * rows of the matrix, which marginalises them exactly.
 *
 * <p>The loops over the six states are written out so that they stay in registers.
 */
final class InnovationFilter {
  /** A row holds the states' gains and then 1/√D, with D the innovation's variance. */
  private static final int ROW = COUNT + 1;

  private static final int SHORT_GAPS = 64;

  /** M and φφᵀ are symmetric, and are held as lower triangles, row after row. */
  private final double[] explained = new double[COUNT * (COUNT + 1) / 2];

  private final double[] poleProducts = new double[explained.length];
  private final double[] inversePoleProducts = new double[explained.length];
  private final double[] cross = new double[COUNT];
  private double[] poles = new double[COUNT];
  private double[] rows = new double[0];
  private int size;

  /** Runs of consecutive blocks: first block, first row, and φ^gap for the gap before each. */
  private int[] runBlock = new int[8];

  private int[] runRow = new int[8];
  private double[] runDecay = new double[8 * COUNT];
  private int runs;

  /** φ^gap for short gaps, once it has been needed: a mask cuts the same ones on every circle. */
  private final double[] shortDecays = new double[SHORT_GAPS * COUNT];

  /**
   * Factors the matrix.
   *
   * @param variances v for each block; infinite where a block has no data
   * @return false if it is not positive definite
   */
  boolean factor(double[] poles, double[] weights, double[] variances, int blocks) {
    if (!Arrays.equals(poles, this.poles)) {
      this.poles = poles;
      Arrays.fill(shortDecays, Double.NaN);
    }
    findRuns(variances, blocks);
    if (rows.length < size * ROW) {
      rows = new double[(blocks + blocks / 8) * ROW];
    }
    Arrays.fill(explained, 0);
    for (int i = 0, at = 0; i < COUNT; i++) {
      for (int j = 0; j <= i; j++) {
        poleProducts[at] = poles[i] * poles[j];
        inversePoleProducts[at] = 1 / poleProducts[at];
        at++;
      }
    }
    for (int run = 0; run < runs; run++) {
      crossGap(run, weights);
      if (!factorRun(run, weights, variances)) {
        return false;
      }
    }
    return true;
  }

  /** Lets M decay over the gap before a run, and finds u for the run's first block. */
  private void crossGap(int run, double[] weights) {
    System.arraycopy(weights, 0, cross, 0, COUNT);
    for (int i = 0, at = 0; i < COUNT; i++) {
      for (int j = 0; j <= i; j++, at++) {
        explained[at] *= runDecay[run * COUNT + i] * runDecay[run * COUNT + j];
        double undecayed = explained[at] * inversePoleProducts[at];
        cross[i] -= undecayed;
        cross[j] -= j < i ? undecayed : 0;
      }
    }
  }

  private void findRuns(double[] variances, int blocks) {
    runs = 0;
    size = 0;
    int end = 0;
    for (int t = 0; t < blocks; t++) {
      if (variances[t] == Double.POSITIVE_INFINITY) {
        continue;
      }
      if (runs == 0 || t > end) {
        startRun(t, t - end);
      }
      end = t + 1;
      size++;
    }
    runRow[runs] = size;
  }

  private void startRun(int block, int gap) {
    if (runs + 1 == runRow.length) {
      runBlock = Arrays.copyOf(runBlock, 2 * runRow.length);
      runDecay = Arrays.copyOf(runDecay, 2 * runRow.length * COUNT);
      runRow = Arrays.copyOf(runRow, 2 * runRow.length);
    }
    runBlock[runs] = block;
    runRow[runs] = size;
    for (int j = 0; j < COUNT; j++) {
      int at = gap * COUNT + j;
      if (gap < SHORT_GAPS && Double.isNaN(shortDecays[at])) {
        shortDecays[at] = Math.pow(poles[j], gap);
      }
      double decay = gap < SHORT_GAPS ? shortDecays[at] : Math.pow(poles[j], gap);
      // Subnormal numbers are slow.
      runDecay[runs * COUNT + j] = decay < 1e-30 ? 0 : decay;
    }
    runs++;
  }

  /**
   * With S the part of the states' covariance that earlier data explain, and u = c − S·1 their
   * covariance with the next block: D = v + Σu, and S ← φφᵀ∘(S + uuᵀ/D).
   *
   * <p>Each row must wait for the D before it. So M = φφᵀ∘S is held in place of S: with a = φ∘u,
   * the next u is then c − M·1 − a·Σa/D, of which only the last term waits.
   */
  private boolean factorRun(int run, double[] weights, double[] variances) {
    double[] m = explained;
    double[] decay = poleProducts;
    double[] p = poles;
    double a0 = p[0] * cross[0];
    double a1 = p[1] * cross[1];
    double a2 = p[2] * cross[2];
    double a3 = p[3] * cross[3];
    double a4 = p[4] * cross[4];
    double a5 = p[5] * cross[5];
    double sumU = Vectors.sum(cross);
    for (int row = runRow[run], t = runBlock[run]; row < runRow[run + 1]; row++, t++) {
      double variance = variances[t] + sumU;
      if (!(variance > 0)) {
        return false;
      }
      double inverse = 1 / variance;
      double sumA = (a0 + a1) + (a2 + a3) + (a4 + a5);
      double c0 = weights[0] - ((m[0] + m[1]) + (m[3] + m[6]) + (m[10] + m[15]));
      double c1 = weights[1] - ((m[1] + m[2]) + (m[4] + m[7]) + (m[11] + m[16]));
      double c2 = weights[2] - ((m[3] + m[4]) + (m[5] + m[8]) + (m[12] + m[17]));
      double c3 = weights[3] - ((m[6] + m[7]) + (m[8] + m[9]) + (m[13] + m[18]));
      double c4 = weights[4] - ((m[10] + m[11]) + (m[12] + m[13]) + (m[14] + m[19]));
      double c5 = weights[5] - ((m[15] + m[16]) + (m[17] + m[18]) + (m[19] + m[20]));
      sumU = ((c0 + c1) + (c2 + c3) + (c4 + c5)) - sumA * sumA * inverse;
      int at = row * ROW;
      rows[at + COUNT] = Math.sqrt(inverse);
      double k0 = a0 * inverse;
      rows[at] = k0;
      double k1 = a1 * inverse;
      rows[at + 1] = k1;
      double k2 = a2 * inverse;
      rows[at + 2] = k2;
      double k3 = a3 * inverse;
      rows[at + 3] = k3;
      double k4 = a4 * inverse;
      rows[at + 4] = k4;
      double k5 = a5 * inverse;
      rows[at + 5] = k5;
      m[0] = decay[0] * (m[0] + k0 * a0);
      m[1] = decay[1] * (m[1] + k1 * a0);
      m[2] = decay[2] * (m[2] + k1 * a1);
      m[3] = decay[3] * (m[3] + k2 * a0);
      m[4] = decay[4] * (m[4] + k2 * a1);
      m[5] = decay[5] * (m[5] + k2 * a2);
      m[6] = decay[6] * (m[6] + k3 * a0);
      m[7] = decay[7] * (m[7] + k3 * a1);
      m[8] = decay[8] * (m[8] + k3 * a2);
      m[9] = decay[9] * (m[9] + k3 * a3);
      m[10] = decay[10] * (m[10] + k4 * a0);
      m[11] = decay[11] * (m[11] + k4 * a1);
      m[12] = decay[12] * (m[12] + k4 * a2);
      m[13] = decay[13] * (m[13] + k4 * a3);
      m[14] = decay[14] * (m[14] + k4 * a4);
      m[15] = decay[15] * (m[15] + k5 * a0);
      m[16] = decay[16] * (m[16] + k5 * a1);
      m[17] = decay[17] * (m[17] + k5 * a2);
      m[18] = decay[18] * (m[18] + k5 * a3);
      m[19] = decay[19] * (m[19] + k5 * a4);
      m[20] = decay[20] * (m[20] + k5 * a5);
      a0 = p[0] * (c0 - k0 * sumA);
      a1 = p[1] * (c1 - k1 * sumA);
      a2 = p[2] * (c2 - k2 * sumA);
      a3 = p[3] * (c3 - k3 * sumA);
      a4 = p[4] * (c4 - k4 * sumA);
      a5 = p[5] * (c5 - k5 * sumA);
    }
    return true;
  }

  /** The steps of {@link #whiten} from each row to the next, with the gaps' decay folded in. */
  InverseCovariance.Steps steps() {
    double[] decays = new double[size * COUNT];
    double[] gains = new double[size * COUNT];
    double[] precisions = new double[size];
    for (int row = 0, next = 1; row < size; row++) {
      boolean gap = next < runs && row + 1 == runRow[next];
      for (int j = 0; j < COUNT; j++) {
        double acrossGap = gap ? runDecay[next * COUNT + j] : 1;
        decays[row * COUNT + j] = acrossGap * poles[j];
        gains[row * COUNT + j] = acrossGap * rows[row * ROW + j];
      }
      precisions[row] = rows[row * ROW + COUNT] * rows[row * ROW + COUNT];
      next += gap ? 1 : 0;
    }
    return new InverseCovariance.Steps(decays, gains, precisions);
  }

  /** Number of blocks with data. */
  int size() {
    return size;
  }

  int firstBlock() {
    return runBlock[0];
  }

  double logDeterminant() {
    double total = 0;
    double product = 1;
    for (int row = 0; row < size; row++) {
      product *= rows[row * ROW + COUNT];
      if (product < 1e-100 || product > 1e100) {
        total += Math.log(product);
        product = 1;
      }
    }
    return -2 * (total + Math.log(product));
  }

  /** Writes L⁻¹(y − level), one value per block with data, to {@code out} from {@code at} on. */
  void whiten(double[] y, double level, double[] out, int at) {
    double[] k = rows;
    double p0 = poles[0];
    double p1 = poles[1];
    double p2 = poles[2];
    double p3 = poles[3];
    double p4 = poles[4];
    double p5 = poles[5];
    double x0 = 0;
    double x1 = 0;
    double x2 = 0;
    double x3 = 0;
    double x4 = 0;
    double x5 = 0;
    for (int run = 0; run < runs; run++) {
      x0 *= runDecay[run * COUNT];
      x1 *= runDecay[run * COUNT + 1];
      x2 *= runDecay[run * COUNT + 2];
      x3 *= runDecay[run * COUNT + 3];
      x4 *= runDecay[run * COUNT + 4];
      x5 *= runDecay[run * COUNT + 5];
      int shift = runBlock[run] - runRow[run];
      for (int row = runRow[run], end = runRow[run + 1]; row < end; row++) {
        int r = row * ROW;
        double innovation = ((y[row + shift] - level) - (x0 + x1)) - ((x2 + x3) + (x4 + x5));
        out[at + row] = innovation * k[r + COUNT];
        x0 = p0 * x0 + k[r] * innovation;
        x1 = p1 * x1 + k[r + 1] * innovation;
        x2 = p2 * x2 + k[r + 2] * innovation;
        x3 = p3 * x3 + k[r + 3] * innovation;
        x4 = p4 * x4 + k[r + 4] * innovation;
        x5 = p5 * x5 + k[r + 5] * innovation;
      }
    }
  }

  /**
   * Whitens two series, each less its value in the block {@code levelAt}, and writes one after the
   * other. Each step of a series waits for the last, so the second comes almost free.
   */
  void whitenTwo(double[] y, double[] z, int levelAt, double[] out, int at) {
    double[] k = rows;
    double yLevel = y[levelAt];
    double zLevel = z[levelAt];
    double p0 = poles[0];
    double p1 = poles[1];
    double p2 = poles[2];
    double p3 = poles[3];
    double p4 = poles[4];
    double p5 = poles[5];
    double x0 = 0;
    double x1 = 0;
    double x2 = 0;
    double x3 = 0;
    double x4 = 0;
    double x5 = 0;
    double w0 = 0;
    double w1 = 0;
    double w2 = 0;
    double w3 = 0;
    double w4 = 0;
    double w5 = 0;
    for (int run = 0; run < runs; run++) {
      x0 *= runDecay[run * COUNT];
      w0 *= runDecay[run * COUNT];
      x1 *= runDecay[run * COUNT + 1];
      w1 *= runDecay[run * COUNT + 1];
      x2 *= runDecay[run * COUNT + 2];
      w2 *= runDecay[run * COUNT + 2];
      x3 *= runDecay[run * COUNT + 3];
      w3 *= runDecay[run * COUNT + 3];
      x4 *= runDecay[run * COUNT + 4];
      w4 *= runDecay[run * COUNT + 4];
      x5 *= runDecay[run * COUNT + 5];
      w5 *= runDecay[run * COUNT + 5];
      int shift = runBlock[run] - runRow[run];
      for (int row = runRow[run], end = runRow[run + 1]; row < end; row++) {
        int r = row * ROW;
        double ofY = ((y[row + shift] - yLevel) - (x0 + x1)) - ((x2 + x3) + (x4 + x5));
        double ofZ = ((z[row + shift] - zLevel) - (w0 + w1)) - ((w2 + w3) + (w4 + w5));
        double scale = k[r + COUNT];
        x0 = p0 * x0 + k[r] * ofY;
        w0 = p0 * w0 + k[r] * ofZ;
        x1 = p1 * x1 + k[r + 1] * ofY;
        w1 = p1 * w1 + k[r + 1] * ofZ;
        x2 = p2 * x2 + k[r + 2] * ofY;
        w2 = p2 * w2 + k[r + 2] * ofZ;
        x3 = p3 * x3 + k[r + 3] * ofY;
        w3 = p3 * w3 + k[r + 3] * ofZ;
        x4 = p4 * x4 + k[r + 4] * ofY;
        w4 = p4 * w4 + k[r + 4] * ofZ;
        x5 = p5 * x5 + k[r + 5] * ofY;
        w5 = p5 * w5 + k[r + 5] * ofZ;
        out[at + row] = ofY * scale;
        out[at + size + row] = ofZ * scale;
      }
    }
  }

  /** Writes L⁻ᵀw to the blocks with data: the transpose of {@link #whiten}. */
  void whitenTransposed(double[] w, double[] out) {
    double[] k = rows;
    double[] p = poles;
    double x0 = 0;
    double x1 = 0;
    double x2 = 0;
    double x3 = 0;
    double x4 = 0;
    double x5 = 0;
    for (int run = runs - 1; run >= 0; run--) {
      int shift = runBlock[run] - runRow[run];
      for (int row = runRow[run + 1] - 1, first = runRow[run]; row >= first; row--) {
        int r = row * ROW;
        double value =
            (w[row] * k[r + COUNT] + (k[r] * x0 + k[r + 1] * x1))
                + ((k[r + 2] * x2 + k[r + 3] * x3) + (k[r + 4] * x4 + k[r + 5] * x5));
        out[row + shift] = value;
        x0 = p[0] * x0 - value;
        x1 = p[1] * x1 - value;
        x2 = p[2] * x2 - value;
        x3 = p[3] * x3 - value;
        x4 = p[4] * x4 - value;
        x5 = p[5] * x5 - value;
      }
      x0 *= runDecay[run * COUNT];
      x1 *= runDecay[run * COUNT + 1];
      x2 *= runDecay[run * COUNT + 2];
      x3 *= runDecay[run * COUNT + 3];
      x4 *= runDecay[run * COUNT + 4];
      x5 *= runDecay[run * COUNT + 5];
    }
  }

  /** Replaces the first {@code blocks} values by L times them. The matrix must have no gaps. */
  void colour(double[] values, int blocks) {
    double[] k = rows;
    double[] p = poles;
    double x0 = 0;
    double x1 = 0;
    double x2 = 0;
    double x3 = 0;
    double x4 = 0;
    double x5 = 0;
    for (int t = 0; t < blocks; t++) {
      int r = t * ROW;
      double innovation = values[t] / k[r + COUNT];
      values[t] = innovation + (x0 + x1) + (x2 + x3) + (x4 + x5);
      x0 = p[0] * x0 + k[r] * innovation;
      x1 = p[1] * x1 + k[r + 1] * innovation;
      x2 = p[2] * x2 + k[r + 2] * innovation;
      x3 = p[3] * x3 + k[r + 3] * innovation;
      x4 = p[4] * x4 + k[r + 4] * innovation;
      x5 = p[5] * x5 + k[r + 5] * innovation;
    }
  }
}
