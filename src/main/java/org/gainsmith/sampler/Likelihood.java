package org.gainsmith.sampler;

import static org.gainsmith.reduction.DetectorGrams.index;
import static org.gainsmith.reduction.DetectorGrams.packedSize;

import org.gainsmith.sampler.drift.DriftData;

/**
 * One detector's likelihood over this rank's PIDs, from their Gram matrices. For each PID, −2 ln L
 * = dᵀN⁻¹d − 2g·wᵀt + g²·wᵀQw, with Q = TᵀN⁻¹T, t = TᵀN⁻¹d and g = 1 + Δ + δ.
 *
 * <p>Its <em>local parameters</em> are the templates' coefficients w = g0·a and then Δ.
 */
final class Likelihood {
  private final int templates;
  private final int stride;
  private final int count;
  private final double[] grams;

  /** Takes one packed matrix for each position of the slice, zero unless the PID is accepted. */
  Likelihood(int columns, double[] grams) {
    this.templates = columns - 1;
    this.stride = packedSize(columns);
    this.count = grams.length / stride;
    this.grams = grams;
  }

  int localSize() {
    return templates + 1;
  }

  /** The likelihood as a function of the drift alone. */
  DriftData ofDrift(double[] local) {
    int quadratic = packedSize(templates);
    double[] products = new double[quadratic];
    for (int k = 0; k < templates; k++) {
      for (int m = 0; m < templates; m++) {
        products[index(k, m)] += local[k] * local[m];
      }
    }
    double[] weights = new double[count];
    double[] projections = new double[count];
    for (int j = 0, at = 0; j < count; j++, at += stride) {
      double weight = 0;
      for (int e = 0; e < quadratic; e++) {
        weight += products[e] * grams[at + e];
      }
      double overlap = 0;
      for (int k = 0; k < templates; k++) {
        overlap += local[k] * grams[at + quadratic + k];
      }
      weights[j] = Math.max(0, weight);
      projections[j] = overlap - weight * (1 + local[templates]);
    }
    return new DriftData(weights, projections);
  }

  /** The likelihood as a function of w alone, with its energy counted from this point. */
  Quadratic ofCoefficients(double[] local, double[] drift) {
    int quadratic = packedSize(templates);
    double[] sums = new double[stride];
    for (int j = 0, at = 0; j < count; j++, at += stride) {
      double gain = 1 + local[templates] + drift[j];
      double square = gain * gain;
      for (int e = 0; e < quadratic; e++) {
        sums[e] += square * grams[at + e];
      }
      for (int e = quadratic; e < quadratic + templates; e++) {
        sums[e] += gain * grams[at + e];
      }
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
  double chiSquare(double[] local, DriftData data, double[] drift) {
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

  /** For each PID, T_kᵀN⁻¹s with s = Tw. */
  double[] overlapsWithSignal(int k, double[] local) {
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
  double total(int row, int column) {
    double total = 0;
    for (int at = index(row, column); at < grams.length; at += stride) {
      total += grams[at];
    }
    return total;
  }
}
