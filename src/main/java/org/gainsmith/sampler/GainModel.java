package org.gainsmith.sampler;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The scientific choices behind a chain.
 *
 * @param prior the drifts' prior; learnt for each detector if empty
 * @param boxcarPids the boxcar's window where the dipole has its median amplitude
 * @param findJumps whether to search the data for jumps, beside those listed
 * @param listedJumps by detector number: the first PID after each known jump
 * @param quadrupoleFromPrior whether the EE quadrupole ignores the data, as in the paper
 * @param startingGains by detector number: gains on the band's PID grid, NaN where unknown
 */
public record GainModel(
    Calibrator calibrator,
    Smoother smoother,
    Optional<PowerLaw> prior,
    int boxcarPids,
    boolean findJumps,
    Map<Integer, List<Integer>> listedJumps,
    boolean ridgeMove,
    Optional<DipolePrior> dipolePrior,
    boolean quadrupoleFromPrior,
    Map<Integer, double[]> startingGains) {

  public static GainModelBuilder builder() {
    return new GainModelBuilder();
  }

  /** A builder that starts from this model's choices. */
  public GainModelBuilder toBuilder() {
    return new GainModelBuilder(this);
  }

  /** Whether each detector's drift prior is sampled along with its drift. */
  public boolean learnsPrior() {
    return smoother == Smoother.WIENER && prior.isEmpty();
  }

  /** The boxcar and the paper's step have no joint posterior for the ridge move to keep. */
  public boolean hasRidgeMove() {
    return ridgeMove && smoother != Smoother.BOXCAR && calibrator != Calibrator.PAPER;
  }

  /** What sets the absolute gain g0. */
  public enum Calibrator {
    /** The orbital dipole; the Solar dipole and the sky's amplitude are sampled. */
    ORBITAL,
    /** The total signal, with the Solar dipole and the sky held fixed. */
    TOTAL,
    /** The paper's literal step: the orbital dipole alone, with the sky held fixed. */
    PAPER
  }

  /** How the gains of neighbouring PIDs are tied together. */
  public enum Smoother {
    WIENER,
    NONE,
    BOXCAR
  }

  /**
   * The drifts' spectrum σ0²(f/f_knee)^α, with f in cycles per PID and f_knee = 1.
   *
   * @param sigma0 a fraction of the detector's mean gain, from 1e-9 to 1
   * @param alpha from −4 to 0
   * @param absolute whether σ0 is instead in data units per K, as the paper's is
   */
  public record PowerLaw(double sigma0, double alpha, boolean absolute) {}

  /**
   * An outside measurement of the Solar dipole. Where the sky is held fixed, it is held at this.
   *
   * @param meanKelvin Galactic x, y and z
   * @param sigmaKelvin the standard deviation of each component
   */
  public record DipolePrior(double[] meanKelvin, double sigmaKelvin) {}
}
