package org.gainsmith.sampler.gibbs;

import java.util.Arrays;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.model.Packing;

/**
 * What a draw records about one detector, beside its drift. The ranks of its group each give their
 * part of χ², and the leader gives the rest.
 *
 * @param prior the learnt prior's quantities, in the order of their names
 * @param jumpSizes as fractions of the mean gain
 */
record DetectorSummary(
    double chiSquare,
    double degreesOfFreedom,
    double iterations,
    double[] prior,
    double[] jumpSizes,
    double[] jumpPids) {
  private static final int SCALARS = 3;

  static DetectorSummary ofChiSquare(double chiSquare) {
    return new DetectorSummary(chiSquare, 0, 0, new double[0], new double[0], new double[0]);
  }

  /** Pads every detector's jumps to the same number. */
  static Packing<DetectorSummary> packing(int priorSize, int mostJumps) {
    int sizes = SCALARS + priorSize;
    int pids = sizes + mostJumps;
    return new Packing<>(
        pids + mostJumps,
        one ->
            Vectors.concatenate(
                new double[] {one.chiSquare, one.degreesOfFreedom, one.iterations},
                Arrays.copyOf(one.prior, priorSize),
                Arrays.copyOf(one.jumpSizes, mostJumps),
                one.jumpPids),
        values ->
            new DetectorSummary(
                values[0],
                values[1],
                values[2],
                Arrays.copyOfRange(values, SCALARS, sizes),
                Arrays.copyOfRange(values, sizes, pids),
                Arrays.copyOfRange(values, pids, values.length)));
  }
}
