package org.gainsmith.sampler.model;

import static org.gainsmith.reduction.DetectorGrams.index;
import static org.gainsmith.reduction.DetectorGrams.packedSize;

import java.util.Arrays;
import org.gainsmith.sampler.drift.DriftData;

/**
 * One detector's likelihood over this rank's PIDs, from their Gram matrices. For each PID, −2 ln L
 * = dᵀN⁻¹d − 2g·wᵀt + g²·wᵀQw, with Q = TᵀN⁻¹T, t = TᵀN⁻¹d and g = 1 + Δ + δ.
 *
 * <p>It reads the caller's array of matrices and keeps no copy. Under a known sky that array never
 * changes; where the sky is sampled, its owner rewrites the map's row before each sweep.
 */
public final class GramLikelihood implements Likelihood {
  /** Loops take this many PIDs, which stay in the cache, and this many elements at a time. */
  private static final int TILE = 128;

  private static final int GROUP = 5;

  private final int templates;
  private final int stride;
  private final int count;
  private final double[] grams;

  /** Takes one packed matrix for each position of the slice, zero unless the PID is accepted. */
  public GramLikelihood(int columns, double[] grams) {
    this.templates = columns - 1;
    this.stride = packedSize(columns);
    this.count = grams.length / stride;
    this.grams = grams;
  }

  @Override
  public int localSize() {
    return templates + 1;
  }

  @Override
  public DriftData ofDrift(LocalParameters local) {
    int quadratic = packedSize(templates);
    double[] products = new double[quadratic];
    for (int k = 0; k < templates; k++) {
      for (int m = 0; m < templates; m++) {
        products[index(k, m)] += local.coefficients()[k] * local.coefficients()[m];
      }
    }
    double[] weights = new double[count];
    double[] projections = new double[count];
    for (int from = 0; from < count; from += TILE) {
      int to = Math.min(count, from + TILE);
      addCombination(products, quadratic, 0, from, to, weights);
      addCombination(local.coefficients(), templates, quadratic, from, to, projections);
    }
    double mean = local.meanGainOverG0();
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

  @Override
  public Quadratic ofCoefficients(LocalParameters local, double[] drift) {
    return ofCoefficientsFrom(weightedSums(local.meanGainOverG0(), drift), local);
  }

  /** Σ g²Q and then Σ g·t over the PIDs, packed as a Gram matrix is. They do not depend on w. */
  double[] weightedSums(double meanGainOverG0, double[] drift) {
    int quadratic = packedSize(templates);
    double[] sums = new double[stride];
    double[] gains = new double[TILE];
    double[] squares = new double[TILE];
    for (int from = 0; from < count; from += TILE) {
      int to = Math.min(count, from + TILE);
      for (int j = 0; j < to - from; j++) {
        gains[j] = meanGainOverG0 + drift[from + j];
        squares[j] = gains[j] * gains[j];
      }
      addWeighted(squares, 0, quadratic, from, to, sums);
      addWeighted(gains, quadratic, quadratic + templates, from, to, sums);
    }
    return sums;
  }

  Quadratic ofCoefficientsFrom(double[] sums, LocalParameters local) {
    int quadratic = packedSize(templates);
    Quadratic expansion = Quadratic.zero(localSize());
    for (int k = 0; k < templates; k++) {
      expansion.gradient()[k] = -sums[quadratic + k];
      for (int m = 0; m < templates; m++) {
        expansion.hessian()[k][m] = sums[index(k, m)];
        expansion.gradient()[k] += sums[index(k, m)] * local.coefficients()[m];
      }
    }
    return expansion;
  }

  /**
   * Returns χ², formed PID by PID: summing its three large terms apart would lose the difference.
   */
  @Override
  public double chiSquare(LocalParameters local, DriftData data, double[] drift) {
    return chiSquare(local, data, drift, dataSquares());
  }

  /** For each PID, dᵀN⁻¹d. */
  double[] dataSquares() {
    double[] squares = new double[count];
    Arrays.setAll(squares, j -> grams[(j + 1) * stride - 1]);
    return squares;
  }

  double chiSquare(LocalParameters local, DriftData data, double[] drift, double[] dataSquares) {
    double mean = local.meanGainOverG0();
    double total = 0;
    for (int j = 0; j < count; j++) {
      double gain = mean + drift[j];
      double overlap = data.projections()[j] + data.weights()[j] * mean;
      total += dataSquares[j] - gain * (2 * overlap - gain * data.weights()[j]);
    }
    return total;
  }

  /** The likelihood as a function of w, for data that have no Δ and no drift. */
  Quadratic atUnitGain(LocalParameters local) {
    LocalParameters unit = local.withRelativeGain(0);
    double[] none = new double[count];
    Quadratic slope = ofCoefficients(unit, none);
    double energy = chiSquare(unit, ofDrift(unit), none) / 2;
    return new Quadratic(energy, slope.gradient(), slope.hessian());
  }

  /** For each PID, χ² at the gain that fits it best. */
  public double[] leastChiSquares(LocalParameters local) {
    DriftData data = ofDrift(local);
    double[] least = new double[count];
    for (int j = 0; j < count; j++) {
      double weight = data.weights()[j];
      double overlap = data.projections()[j] + weight * local.meanGainOverG0();
      least[j] = grams[(j + 1) * stride - 1] - (weight > 0 ? overlap * overlap / weight : 0);
    }
    return least;
  }

  @Override
  public double[] crossWithDrift(int k, LocalParameters local, double[] drift) {
    double[] overlaps = overlapsWithSignal(k, local);
    for (int j = 0; j < count; j++) {
      overlaps[j] *= local.meanGainOverG0() + drift[j];
    }
    return overlaps;
  }

  /** For each PID, T_kᵀN⁻¹s with s = Tw. */
  public double[] overlapsWithSignal(int k, LocalParameters local) {
    double[] overlaps = new double[count];
    for (int m = 0; m < templates; m++) {
      int element = index(k, m);
      for (int j = 0; j < count; j++) {
        overlaps[j] += local.coefficients()[m] * grams[j * stride + element];
      }
    }
    return overlaps;
  }

  /** Σ T_kᵀN⁻¹d over the PIDs. */
  public double totalWithData(int k) {
    return total(k, templates);
  }

  /** Σ T_rowᵀN⁻¹T_column over the PIDs. */
  public double total(int row, int column) {
    double total = 0;
    for (int at = index(row, column); at < grams.length; at += stride) {
      total += grams[at];
    }
    return total;
  }
}
