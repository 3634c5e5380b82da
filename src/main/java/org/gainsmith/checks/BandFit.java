package org.gainsmith.checks;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.gainsmith.reduction.ReducedBand;

/**
 * A band's data and the solution to be checked against them.
 *
 * @param detectors those that were used
 * @param g0Sigma the posterior standard deviation of g0, as a fraction of it
 * @param sampled the columns whose amplitudes the chain was free to move
 * @param smoothed whether the gains of neighbouring PIDs were tied together
 * @param dipole the Solar dipole that this band alone should give; empty if the chain's own
 *     posterior already tests that
 */
public record BandFit(
    ReducedBand data,
    List<Detector> detectors,
    double g0Sigma,
    BitSet sampled,
    Sky sky,
    boolean smoothed,
    Optional<KnownDipole> dipole) {

  /** How the sky in the Gram matrices relates to the solution's. */
  public enum Sky {
    /** It was held fixed. */
    FIXED,
    /** It was sampled, and the matrices hold its best fit or its mean. */
    SAMPLED
  }

  /**
   * One detector's posterior means.
   *
   * @param index its place in the band
   * @param amplitudes of the templates, by column
   * @param gains in data units per K, on the band's grid of PIDs; NaN unless the PID was used
   */
  public record Detector(int index, double[] amplitudes, double[] gains) {}

  String name(Detector detector) {
    return data.detectors().get(detector.index());
  }
}
