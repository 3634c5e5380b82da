package org.gainsmith.noise;

import static org.gainsmith.noise.PowerLawTerms.COUNT;

import java.util.Arrays;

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

  /** S and φφᵀ are symmetric, and are held as lower triangles, row after row. */
  private final double[] explained = new double[COUNT * (COUNT + 1) / 2];

  private final double[] poleProducts = new double[explained.length];
  private final double[] cross = new double[COUNT];
  private double[] poles = new double[COUNT];
  private double[] rows = new double[0];
  private int size;

  /** Runs of consecutive blocks: first block, first row, and φ^gap for the gap before each. */
  private int[] runBlock = new int[8];

  private int[] runRow = new int[8];
  private double[] runDecay = new double[8 * COUNT];
  private int runs;

  /**
   * Factors the matrix.
   *
   * @param variances v for each block; infinite where a block has no data
   * @return false if it is not positive definite
   */
  boolean factor(double[] poles, double[] weights, double[] variances, int blocks) {
    this.poles = poles;
    findRuns(variances, blocks);
    if (rows.length < size * ROW) {
      rows = new double[(blocks + blocks / 8) * ROW];
    }
    Arrays.fill(explained, 0);
    for (int i = 0, at = 0; i < COUNT; i++) {
      for (int j = 0; j <= i; j++) {
        poleProducts[at++] = poles[i] * poles[j];
      }
    }
    for (int run = 0; run < runs; run++) {
      System.arraycopy(weights, 0, cross, 0, COUNT);
      for (int i = 0, at = 0; i < COUNT; i++) {
        for (int j = 0; j <= i; j++, at++) {
          explained[at] *= runDecay[run * COUNT + i] * runDecay[run * COUNT + j];
          cross[i] -= explained[at];
          cross[j] -= j < i ? explained[at] : 0;
        }
      }
      if (!factorRun(run, weights, variances)) {
        return false;
      }
    }
    return true;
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
      double decay = Math.pow(poles[j], gap);
      // Subnormal numbers are slow.
      runDecay[runs * COUNT + j] = decay < 1e-30 ? 0 : decay;
    }
    runs++;
  }

  /**
   * With S the part of the states' covariance that earlier data explain, and u = c − S·1 their
   * covariance with the next block: D = v + Σu, and S ← φφᵀ∘(S + uuᵀ/D).
   */
  private boolean factorRun(int run, double[] weights, double[] variances) {
    double[] s = explained;
    double[] decay = poleProducts;
    double[] u = cross;
    double[] p = poles;
    for (int row = runRow[run], t = runBlock[run]; row < runRow[run + 1]; row++, t++) {
      double variance = variances[t] + ((u[0] + u[1]) + (u[2] + u[3]) + (u[4] + u[5]));
      if (!(variance > 0)) {
        return false;
      }
      double inverse = 1 / variance;
      double a0 = p[0] * u[0];
      double a1 = p[1] * u[1];
      double a2 = p[2] * u[2];
      double a3 = p[3] * u[3];
      double a4 = p[4] * u[4];
      double a5 = p[5] * u[5];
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
      s[0] = decay[0] * s[0] + k0 * a0;
      s[1] = decay[1] * s[1] + k1 * a0;
      s[2] = decay[2] * s[2] + k1 * a1;
      s[3] = decay[3] * s[3] + k2 * a0;
      s[4] = decay[4] * s[4] + k2 * a1;
      s[5] = decay[5] * s[5] + k2 * a2;
      s[6] = decay[6] * s[6] + k3 * a0;
      s[7] = decay[7] * s[7] + k3 * a1;
      s[8] = decay[8] * s[8] + k3 * a2;
      s[9] = decay[9] * s[9] + k3 * a3;
      s[10] = decay[10] * s[10] + k4 * a0;
      s[11] = decay[11] * s[11] + k4 * a1;
      s[12] = decay[12] * s[12] + k4 * a2;
      s[13] = decay[13] * s[13] + k4 * a3;
      s[14] = decay[14] * s[14] + k4 * a4;
      s[15] = decay[15] * s[15] + k5 * a0;
      s[16] = decay[16] * s[16] + k5 * a1;
      s[17] = decay[17] * s[17] + k5 * a2;
      s[18] = decay[18] * s[18] + k5 * a3;
      s[19] = decay[19] * s[19] + k5 * a4;
      s[20] = decay[20] * s[20] + k5 * a5;
      u[0] = weights[0] - ((s[0] + s[1]) + (s[3] + s[6]) + (s[10] + s[15]));
      u[1] = weights[1] - ((s[1] + s[2]) + (s[4] + s[7]) + (s[11] + s[16]));
      u[2] = weights[2] - ((s[3] + s[4]) + (s[5] + s[8]) + (s[12] + s[17]));
      u[3] = weights[3] - ((s[6] + s[7]) + (s[8] + s[9]) + (s[13] + s[18]));
      u[4] = weights[4] - ((s[10] + s[11]) + (s[12] + s[13]) + (s[14] + s[19]));
      u[5] = weights[5] - ((s[15] + s[16]) + (s[17] + s[18]) + (s[19] + s[20]));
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
