package org.gainsmith.sampler.model;

import static org.gainsmith.reduction.DetectorGrams.index;
import static org.gainsmith.reduction.DetectorGrams.packedSize;

import org.gainsmith.sampler.drift.DriftData;

/**
 * One detector's likelihood over this rank's PIDs, from their Gram matrices. For each PID, −2 ln L
 * = dᵀN⁻¹d − 2g·wᵀt + g²·wᵀQw, with Q = TᵀN⁻¹T, t = TᵀN⁻¹d and g = 1 + Δ + δ.
 *
 * <p>Its <em>local parameters</em> are the templates' coefficients w = g0·a and then Δ.
 */
public final class Likelihood {
  /** Loops take this many PIDs, which stay in the cache, and this many elements at a time. */
  private static final int TILE = 128;

  private static final int GROUP = 5;

  private final int templates;
  private final int stride;
  private final int count;
  private final double[] grams;

  /** Takes one packed matrix for each position of the slice, zero unless the PID is accepted. */
  public Likelihood(int columns, double[] grams) {
    this.templates = columns - 1;
    this.stride = packedSize(columns);
    this.count = grams.length / stride;
    this.grams = grams;
  }

  public int localSize() {
    return templates + 1;
  }

  /** The likelihood as a function of the drift alone. */
  public DriftData ofDrift(double[] local) {
    int quadratic = packedSize(templates);
    double[] products = new double[quadratic];
    for (int k = 0; k < templates; k++) {
      for (int m = 0; m < templates; m++) {
        products[index(k, m)] += local[k] * local[m];
      }
    }
    double[] weights = new double[count];
    double[] projections = new double[count];
    for (int from = 0; from < count; from += TILE) {
      int to = Math.min(count, from + TILE);
      addCombination(products, quadratic, 0, from, to, weights);
      addCombination(local, templates, quadratic, from, to, projections);
    }
    double mean = 1 + local[templates];
    for (int j = 0; j < count; j++) {
      projections[j] -= weights[j] * mean;
      weights[j] = Math.max(0, weights[j]);
    }
    return new DriftData(weights, projections);
  }

  /** Adds Σ_e factors_e·(element first + e), for e below {@code size}, to each PID's total. */
  private void addCombination(
      double[] factors, int size, int first, int from, int to, double[] totals) {
    int e = 0;
    for (; e + GROUP <= size; e += GROUP) {
      double a = factors[e];
      double b = factors[e + 1];
      double c = factors[e + 2];
      double d = factors[e + 3];
      double f = factors[e + 4];
      for (int j = from, at = from * stride + first + e; j < to; j++, at += stride) {
        totals[j] +=
            f * grams[at + 4]
                + (a * grams[at] + b * grams[at + 1])
                + (c * grams[at + 2] + d * grams[at + 3]);
      }
    }
    for (; e < size; e++) {
      for (int j = from, at = from * stride + first + e; j < to; j++, at += stride) {
        totals[j] += factors[e] * grams[at];
      }
    }
  }

  /** Adds Σ_j weights_j·(element e of PID from + j) to each total from {@code first} to end. */
  private void addWeighted(
      double[] weights, int first, int end, int from, int to, double[] totals) {
    int e = first;
    for (; e + GROUP <= end; e += GROUP) {
      double a = 0;
      double b = 0;
      double c = 0;
      double d = 0;
      double f = 0;
      for (int j = 0, at = from * stride + e; j < to - from; j++, at += stride) {
        f += weights[j] * grams[at + 4];
        a += weights[j] * grams[at];
        b += weights[j] * grams[at + 1];
        c += weights[j] * grams[at + 2];
        d += weights[j] * grams[at + 3];
      }
      totals[e] += a;
      totals[e + 1] += b;
      totals[e + 2] += c;
      totals[e + 3] += d;
      totals[e + 4] += f;
    }
    for (; e < end; e++) {
      double total = 0;
      for (int j = 0, at = from * stride + e; j < to - from; j++, at += stride) {
        total += weights[j] * grams[at];
      }
      totals[e] += total;
    }
  }

  /** The likelihood as a function of w alone, with its energy counted from this point. */
  public Quadratic ofCoefficients(double[] local, double[] drift) {
    int quadratic = packedSize(templates);
    double[] sums = new double[stride];
    double[] gains = new double[TILE];
    double[] squares = new double[TILE];
    for (int from = 0; from < count; from += TILE) {
      int to = Math.min(count, from + TILE);
      for (int j = 0; j < to - from; j++) {
        gains[j] = 1 + local[templates] + drift[from + j];
        squares[j] = gains[j] * gains[j];
      }
      addWeighted(squares, 0, quadratic, from, to, sums);
      addWeighted(gains, quadratic, quadratic + templates, from, to, sums);
    }
    Quadratic expansion = Quadratic.zero(localSize());
    for (int k = 0; k < templates; k++) {
      expansion.gradient()[k] = -sums[quadratic + k];
      for (int m = 0; m < templates; m++) {
        expansion.hessian()[k][m] = sums[index(k, m)];
        expansion.gradient()[k] += sums[index(k, m)] * local[m];
      }
    }
    return expansion;
  }

  /**
   * Returns χ², formed PID by PID: summing its three large terms apart would lose the difference.
   */
  public double chiSquare(double[] local, DriftData data, double[] drift) {
    double mean = 1 + local[templates];
    double total = 0;
    for (int j = 0; j < count; j++) {
      double gain = mean + drift[j];
      double overlap = data.projections()[j] + data.weights()[j] * mean;
      total += grams[(j + 1) * stride - 1] - gain * (2 * overlap - gain * data.weights()[j]);
    }
    return total;
  }

  /** The likelihood as a function of w, for data that have no Δ and no drift. */
  Quadratic atUnitGain(double[] local) {
    double[] coefficients = local.clone();
    coefficients[templates] = 0;
    double[] none = new double[count];
    Quadratic slope = ofCoefficients(coefficients, none);
    double energy = chiSquare(coefficients, ofDrift(coefficients), none) / 2;
    return new Quadratic(energy, slope.gradient(), slope.hessian());
  }

  /** For each PID, χ² at the gain that fits it best. */
  public double[] leastChiSquares(double[] local) {
    DriftData data = ofDrift(local);
    double[] least = new double[count];
    for (int j = 0; j < count; j++) {
      double weight = data.weights()[j];
      double overlap = data.projections()[j] + weight * (1 + local[templates]);
      least[j] = grams[(j + 1) * stride - 1] - (weight > 0 ? overlap * overlap / weight : 0);
    }
    return least;
  }

  /** For each PID, T_kᵀN⁻¹s with s = Tw. */
  public double[] overlapsWithSignal(int k, double[] local) {
    double[] overlaps = new double[count];
    for (int m = 0; m < templates; m++) {
      int element = index(k, m);
      for (int j = 0; j < count; j++) {
        overlaps[j] += local[m] * grams[j * stride + element];
      }
    }
    return overlaps;
  }

  /** The sum over PIDs of one element of the Gram matrix; the data are the last column. */
  public double total(int row, int column) {
    double total = 0;
    for (int at = index(row, column); at < grams.length; at += stride) {
      total += grams[at];
    }
    return total;
  }
}
