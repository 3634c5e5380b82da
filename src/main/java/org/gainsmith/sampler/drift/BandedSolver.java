package org.gainsmith.sampler.drift;

import java.util.Arrays;
import java.util.List;
import org.gainsmith.numerics.BandedFactor;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.parallel.sliced.Slice;

/**
 * Applies Σ P⁻¹ over a few matrices P = aA + c₀ + c₁L + c₂L² to a sliced vector followed by the
 * steps.
 *
 * <p>Each substitution hands two numbers from slice to slice, and is affine in them. So ranks first
 * run theirs from zero, all at once, share the outcomes, and work out their true starts. The result
 * is that of one rank up to rounding, which keeps a chain independent of the group's size. All the
 * matrices share their messages.
 */
final class BandedSolver {
  /** A matrix's transfer: what the forward and then the backward pass make of two unit carries. */
  private static final int TRANSFER = 8;

  private final Slice slice;
  private final int steps;
  private final BandedFactor[] factors;

  /** Each matrix's part of the result; the first is the caller's array. */
  private final double[][] terms;

  /** By rank, the matrices' transfers. */
  private final double[][] transfers;

  /** Takes the whole grid's A. */
  BandedSolver(Slice slice, double[] weights, List<BandedFit> fits, int[] jumps) {
    this.slice = slice;
    steps = jumps.length;
    factors = fits.stream().map(fit -> factor(weights, fit, jumps)).toArray(BandedFactor[]::new);
    terms = new double[factors.length][];
    Arrays.setAll(terms, k -> new double[k == 0 ? 0 : slice.size() + steps]);
    transfers =
        slice.group().size() == 1
            ? new double[0][]
            : share(Arrays.stream(factors).map(this::transfer).toArray(double[][]::new));
  }

  private static BandedFactor factor(double[] weights, BandedFit fit, int[] jumps) {
    double[] diagonal = new double[weights.length];
    for (int j = 0; j < diagonal.length; j++) {
      diagonal[j] = fit.data() * weights[j] + fit.constant();
    }
    return new BandedFactor(diagonal, fit.slope(), fit.curvature(), jumps);
  }

  private double[] transfer(BandedFactor factor) {
    double[][] carries = {{1, 0}, {0, 1}, {1, 0}, {0, 1}};
    int size = slice.size() + steps;
    for (int unit = 0; unit < 2; unit++) {
      factor.forward(slice.from(), slice.to(), new double[size], new double[size], carries[unit]);
      factor.backward(slice.from(), slice.to(), new double[size], carries[2 + unit]);
    }
    return Vectors.concatenate(carries);
  }

  void apply(double[] rhs, double[] result) {
    boolean sliced = slice.group().size() > 1;
    terms[0] = result;
    double[][] carries = new double[factors.length][2];
    for (int k = 0; k < factors.length; k++) {
      Arrays.fill(terms[k], slice.size(), terms[k].length, 0);
      factors[k].forward(slice.from(), slice.to(), rhs, terms[k], carries[k]);
    }
    if (sliced) {
      handForward(rhs, carries);
      handBack(carries);
    }
    for (int k = 0; k < factors.length; k++) {
      factors[k].backward(slice.from(), slice.to(), terms[k], carries[k]);
      if (k > 0) {
        Vectors.addScaled(result, 1, terms[k]);
      }
    }
    if (sliced && steps > 0) {
      double[] solved = Arrays.copyOfRange(result, slice.size(), result.length);
      slice.group().sum(solved);
      System.arraycopy(solved, 0, result, slice.size(), steps);
    }
  }

  /** Repeats the forward passes from their true starts; the carries become the last rank's. */
  private void handForward(double[] rhs, double[][] carries) {
    double[][] outcomes = share(carries);
    for (int k = 0; k < factors.length; k++) {
      carries[k] = new double[2];
      for (int peer = 0; peer < outcomes.length; peer++) {
        if (peer > 0 && peer == slice.group().rank()) {
          factors[k].forward(slice.from(), slice.to(), rhs, terms[k], carries[k].clone());
        }
        passThrough(carries[k], transfers[peer], TRANSFER * k, outcomes[peer], 2 * k);
      }
    }
  }

  /** Turns the last rank's carries into the true starts of this rank's backward passes. */
  private void handBack(double[][] carries) {
    double[][] fromZero = new double[factors.length][2];
    for (int k = 0; k < factors.length; k++) {
      factors[k].backward(slice.from(), slice.to(), terms[k].clone(), fromZero[k]);
    }
    double[][] outcomes = share(fromZero);
    for (int k = 0; k < factors.length; k++) {
      for (int peer = outcomes.length - 1; peer > slice.group().rank(); peer--) {
        passThrough(carries[k], transfers[peer], TRANSFER * k + 4, outcomes[peer], 2 * k);
      }
    }
  }

  private double[][] share(double[][] byMatrix) {
    return slice.group().allGather(Vectors.concatenate(byMatrix));
  }

  private static void passThrough(
      double[] carry, double[] transfer, int at, double[] outcome, int from) {
    double first = outcome[from] + transfer[at] * carry[0] + transfer[at + 2] * carry[1];
    carry[1] = outcome[from + 1] + transfer[at + 1] * carry[0] + transfer[at + 3] * carry[1];
    carry[0] = first;
  }
}
