package org.gainsmith.numerics;

/**
 * The Cholesky (LDLᵀ) factor of the band matrix P = A + c₁L + c₂L², where A is diagonal and L is
 * the second difference with free ends, extended by free steps that the smoothness terms do not
 * see.
 *
 * <p>The quadratic form is Σ a_j h_j² + c₁ Σ σ_j² + c₂ Σ (σ_{j+1} − σ_j)², with the slopes σ_j =
 * h_j − h_{j−1} − step_j and σ_0 = σ_n = 0. It is eliminated in levels and slopes, not in levels
 * alone: where c₂ exceeds A by 10¹⁵, as for a stable detector, the usual band Cholesky rounds A
 * away.
 *
 * <p>Vectors hold the levels of a range of positions and then all the steps. The two substitutions
 * carry only two numbers from one position to the next, so ranks can each take a range.
 */
public final class BandedFactor {
  private final int length;
  private final int[] jumps;
  private final double curvatureWeight;
  private final double[] inversePivot;
  private final double[] coupling;

  // What positions up to j say about h_j and σ_{j+1}: the matrix [[level, cross], [cross, slope]].
  private final double[] level;
  private final double[] cross;
  private final double[] slope;

  /**
   * Factors P.
   *
   * @param slopeWeight c₁, positive
   * @param curvatureWeight c₂, not negative
   * @param jumps ascending positions j with a step between j − 1 and j; A must not vanish
   *     throughout any stretch that they bound
   */
  public BandedFactor(double[] diagonal, double slopeWeight, double curvatureWeight, int[] jumps) {
    this.length = diagonal.length;
    this.jumps = jumps;
    this.curvatureWeight = curvatureWeight;
    inversePivot = new double[length];
    coupling = new double[length];
    level = new double[length];
    cross = new double[length];
    slope = new double[length];
    double p = diagonal[0];
    double q = 0;
    double w = curvatureWeight;
    int next = 0;
    for (int j = 0; j < length; j++) {
      if (j > 0) {
        if (next < jumps.length && jumps[next] == j) {
          next++;
          w += slopeWeight - q * q / p;
          q = 0;
          p = diagonal[j];
        } else {
          w += slopeWeight - 2 * q + p;
          q -= p;
          p += diagonal[j];
        }
        double inverse = 1 / (w + curvatureWeight);
        inversePivot[j] = inverse;
        coupling[j] = q * inverse;
        p -= q * q * inverse;
        q *= curvatureWeight * inverse;
        w *= curvatureWeight * inverse;
      }
      level[j] = p;
      cross[j] = q;
      slope[j] = w;
    }
  }

  /** Returns P⁻¹r for a whole vector. */
  public double[] solve(double[] rhs) {
    double[] x = new double[rhs.length];
    double[] carry = new double[2];
    forward(0, length, rhs, x, carry);
    backward(0, length, x, carry);
    return x;
  }

  /**
   * Forward substitution over from ≤ j &lt; to.
   *
   * @param work receives what {@link #backward} needs; only this range's steps are touched
   * @param carry from the range before, or zeros for the first; becomes that for the next
   */
  public void forward(int from, int to, double[] rhs, double[] work, double[] carry) {
    int steps = to - from;
    double u = carry[0];
    double v = carry[1];
    int next = jumpsBefore(from);
    for (int j = from; j < to; ) {
      if (next < jumps.length && jumps[next] == j) {
        // The level before the jump is eliminated here. The update below subtracts u from v.
        double load = rhs[steps + next];
        double before = (u - load) / level[j - 1];
        work[steps + next] = before;
        v -= cross[j - 1] * before;
        u = load;
        next++;
      }
      double slopeLoad = v - u;
      for (int end = next < jumps.length ? Math.min(to, jumps[next]) : to; j < end; j++) {
        double keep = curvatureWeight * inversePivot[j];
        double loaded = u + rhs[j - from];
        work[j - from] = slopeLoad * inversePivot[j];
        u = loaded - coupling[j] * slopeLoad;
        v = keep * slopeLoad;
        // This is v − u, without waiting for either: the chain of dependence sets the pace.
        slopeLoad = (keep + coupling[j]) * slopeLoad - loaded;
      }
    }
    carry[0] = to == length ? u / level[length - 1] : u;
    carry[1] = to == length ? 0 : v;
  }

  /**
   * Back substitution over from ≤ j &lt; to, which turns {@code work} into the solution.
   *
   * @param carry from the range after; the last range takes its own forward carry
   */
  public void backward(int from, int to, double[] work, double[] carry) {
    int steps = to - from;
    double h = carry[0];
    double sigma = carry[1];
    int last = jumpsBefore(to) - 1;
    for (int j = to - 1; j >= from; last--) {
      boolean endsAtJump = last >= 0 && jumps[last] >= from;
      // The level after this one, h + σ, is known a step sooner than h.
      double after = h + sigma;
      for (int end = endsAtJump ? jumps[last] : from; j >= end; j--) {
        double keep = curvatureWeight * inversePivot[j] + coupling[j];
        sigma = keep * sigma + (work[j - from] - coupling[j] * after);
        work[j - from] = h;
        after = h;
        h -= sigma;
      }
      if (endsAtJump) {
        double before = work[steps + last] - cross[j] / level[j] * sigma;
        work[steps + last] = h - before;
        h = before;
      }
    }
    carry[0] = h;
    carry[1] = sigma;
  }

  /** Returns ln det P. */
  public double logDeterminant() {
    double total = Math.log(level[length - 1]);
    double product = 1;
    for (int j = 1; j < length; j++) {
      product *= inversePivot[j];
      if (product < 1e-100 || product > 1e100) {
        total -= Math.log(product);
        product = 1;
      }
    }
    total -= Math.log(product);
    for (int jump : jumps) {
      total += Math.log(level[jump - 1]);
    }
    return total;
  }

  /**
   * The variance that one more free step, between j − 1 and j, would have under the precision P.
   *
   * @param mirrored the factor of the same problem with its positions reversed
   */
  public double stepVariance(int j, BandedFactor mirrored, double slopeWeight) {
    int left = j - 1;
    int right = length - 1 - j;
    double leftLever = cross[left] / level[left];
    double rightLever = mirrored.cross[right] / mirrored.level[right];
    double slopePrecision =
        slopeWeight
            + (slope[left] - leftLever * cross[left])
            + (mirrored.slope[right] - rightLever * mirrored.cross[right]);
    double lever = 1 - leftLever - rightLever;
    return 1 / level[left] + 1 / mirrored.level[right] + lever * lever / slopePrecision;
  }

  private int jumpsBefore(int position) {
    int count = 0;
    while (count < jumps.length && jumps[count] < position) {
      count++;
    }
    return count;
  }
}
