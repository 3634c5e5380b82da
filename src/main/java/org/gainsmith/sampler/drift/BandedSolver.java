package org.gainsmith.sampler.drift;

import java.util.Arrays;
import org.gainsmith.numerics.BandedFactor;
import org.gainsmith.numerics.Vectors;

/**
 * Applies P⁻¹, with P = aA + c₀ + c₁L + c₂L², to a sliced vector followed by the steps.
 *
 * <p>Each substitution hands two numbers from slice to slice, and is affine in them. So ranks first
 * run theirs from zero, all at once, share the outcomes, and work out their true starts. The result
 * is that of one rank up to rounding, which keeps a chain independent of the group's size.
 */
final class BandedSolver {
  private final Slice slice;
  private final int steps;
  private final BandedFactor factor;

  /** By rank: what each substitution makes of the two unit carries. */
  private final double[][] transfers;

  /** Takes the whole grid's A. */
  BandedSolver(Slice slice, double[] weights, BandedFit fit, int[] jumps) {
    this.slice = slice;
    steps = jumps.length;
    double[] diagonal = new double[weights.length];
    for (int j = 0; j < diagonal.length; j++) {
      diagonal[j] = fit.data() * weights[j] + fit.constant();
    }
    factor = new BandedFactor(diagonal, fit.slope(), fit.curvature(), jumps);
    transfers = slice.group().size() == 1 ? new double[0][] : slice.group().allGather(transfer());
  }

  private double[] transfer() {
    double[][] carries = {{1, 0}, {0, 1}, {1, 0}, {0, 1}};
    int size = slice.size() + steps;
    for (int unit = 0; unit < 2; unit++) {
      factor.forward(slice.from(), slice.to(), new double[size], new double[size], carries[unit]);
      factor.backward(slice.from(), slice.to(), new double[size], carries[2 + unit]);
    }
    return Vectors.concatenate(carries);
  }

  void apply(double[] rhs, double[] result) {
    int from = slice.from();
    int to = slice.to();
    int rank = slice.group().rank();
    int ranks = slice.group().size();
    Arrays.fill(result, to - from, result.length, 0);
    double[] carry = new double[2];
    factor.forward(from, to, rhs, result, carry);
    if (ranks == 1) {
      factor.backward(from, to, result, carry);
      return;
    }
    double[][] outcomes = slice.group().allGather(carry);
    carry = new double[2];
    for (int peer = 0; peer < ranks; peer++) {
      if (peer == rank && rank > 0) {
        factor.forward(from, to, rhs, result, carry.clone());
      }
      carry = passThrough(carry, transfers[peer], 0, outcomes[peer]);
    }
    double[] fromZero = new double[2];
    factor.backward(from, to, result.clone(), fromZero);
    outcomes = slice.group().allGather(fromZero);
    for (int peer = ranks - 1; peer > rank; peer--) {
      carry = passThrough(carry, transfers[peer], 4, outcomes[peer]);
    }
    factor.backward(from, to, result, carry);
    if (steps > 0) {
      double[] solved = Arrays.copyOfRange(result, to - from, result.length);
      slice.group().sum(solved);
      System.arraycopy(solved, 0, result, to - from, steps);
    }
  }

  private static double[] passThrough(double[] carry, double[] transfer, int at, double[] offset) {
    return new double[] {
      offset[0] + transfer[at] * carry[0] + transfer[at + 2] * carry[1],
      offset[1] + transfer[at + 1] * carry[0] + transfer[at + 3] * carry[1]
    };
  }
}
