package org.gainsmith.sampler;

import java.util.Locale;

/**
 * Names of the arrays that readers of a chain rely on; they are part of the stored format.
 *
 * <p>Detectors are numbered from 0 through all bands in order. Per-PID arrays span the band's grid
 * of PID numbers from first to last. A detector that was left out has NaN in the quantities, no
 * drift, and only {@link #STATUS} and the reduction's per-PID series in the setup.
 */
public final class ArrayNames {
  /** Quantity, by band: g0, in data units per K. */
  public static final String G0 = "g0";

  /** Quantity, by detector: g0 + Δg, in data units per K. */
  public static final String MEAN_GAIN = "mean_gain";

  /** Quantity: Galactic x, y and z of the Solar dipole, in K. */
  public static final String SOLAR_DIPOLE = "solar_dipole";

  /** Quantity, labelled "band/template", if there are any: amplitudes of the sky and other maps. */
  public static final String AMPLITUDE = "amplitude";

  /** Quantity, if modelled: the five EE ℓ = 2 coefficients, in K. */
  public static final String QUADRUPOLE = "quadrupole";

  /**
   * Quantity, by detector, NaN where it is not fitted: the signal's lag behind the pointing, in s.
   */
  public static final String TIME_LAG = "time_lag";

  /** Quantity, by detector, if the prior is learnt: σ0 as a fraction of the mean gain. */
  public static final String PRIOR_SIGMA0 = "prior_sigma0";

  /** Quantity, by detector, if the prior is learnt: α. */
  public static final String PRIOR_ALPHA = "prior_alpha";

  /**
   * Quantity, by detector, if the prior is learnt: the rms white scatter of its fractional gain.
   */
  public static final String PRIOR_WHITE = "prior_white";

  /** Quantity, by line, if there are any: the rms of that periodic part of the fractional gain. */
  public static final String PRIOR_LINE_RMS = "prior_line_rms";

  /**
   * Quantity, by possible jump, if there are any: like {@link #JUMP_SIZE}; 0 where it is absent.
   */
  public static final String POSSIBLE_JUMP_SIZE = "possible_jump_size";

  /** Quantity, by possible jump, if there are any: like {@link #JUMP_PID}. */
  public static final String POSSIBLE_JUMP_PID = "possible_jump_pid";

  /** Per detector in the setup, absent if it has none: the PID of each possible jump, in order. */
  public static final String POSSIBLE_JUMPS = "possible_jumps";

  /** Per detector in the setup, absent if it has none: the PIDs of its excursions, in order. */
  public static final String EXCURSIONS = "excursions";

  /** Per detector in the setup, absent if it has none: its prior's lines, in cycles per PID. */
  public static final String LINE_FREQUENCIES = "line_frequencies";

  /** Quantity, by jump, if there are any: the step as a fraction of the mean gain. */
  public static final String JUMP_SIZE = "jump_size";

  /** Quantity, by jump, if there are any: the first PID after the step. */
  public static final String JUMP_PID = "jump_pid";

  /** Quantity: χ² per degree of freedom of all accepted data. */
  public static final String REDUCED_CHI_SQUARE = "reduced_chi_square";

  /** Quantity, if the ridge move is on: 1 where it was accepted. */
  public static final String RIDGE_ACCEPTED = "ridge_accepted";

  /** Quantity, by detector: iterations that the drift's solve took. */
  public static final String CG_ITERATIONS = "cg_iterations";

  /** Per detector and PID in a draw: gain = mean_gain · (1 + drift). */
  public static final String DRIFT = "drift";

  /** Per detector and PID in the setup: the code of its {@code PidStatus}. */
  public static final String STATUS = "status";

  /** Per detector and PID in the setup: the gain from that PID alone; NaN unless accepted. */
  public static final String RAW_GAIN = "raw_gain";

  /** Per detector and PID in the setup: the standard deviation of {@link #RAW_GAIN}. */
  public static final String RAW_SIGMA = "raw_sigma";

  /** Per detector in the setup, absent if it has none: the PID of each of its jumps, in order. */
  public static final String JUMPS = "jumps";

  /** Per band in a draw, if the sky is sampled: I, Q and U of each RING pixel in turn, in K. */
  public static final String SKY = "sky";

  /** Per band in the setup, laid out like {@link #SKY}: the given map at that nside, or zeros. */
  public static final String SKY_GIVEN = "sky_given";

  /** Per band and pixel in the setup: how many combinations of I, Q and U are sampled. */
  public static final String SKY_SOLVED = "sky_solved";

  /**
   * Per band in a draw, laid out like {@link #SKY}: the map's mean given that draw's gains. This
   * and the next three are stored together, and not by the sampler that holds scans.
   */
  public static final String SKY_MEAN = "sky_mean";

  /**
   * Per band in the setup: the covariance of Q and U at fixed gains, in K². It is a lower triangle,
   * row after row, over Q of the pixels with all three solved in RING order, and then U of the
   * same.
   */
  public static final String SKY_QU_COVARIANCE = "sky_qu_covariance";

  /** Per band in the setup: by how much the correction to the given map lowers χ². */
  public static final String SKY_CORRECTION_CHI_SQUARE = "sky_correction_chi_square";

  /** Per band in the setup: the degrees of freedom of that correction. */
  public static final String SKY_MODES = "sky_modes";

  /** Per band in the setup, in K at its own nside: what refining found beyond the sampled map. */
  public static final String SKY_FINE = "sky_fine";

  /** Per band in the setup: the share of the orbital dipole's weight that the map cannot mimic. */
  public static final String SKY_ORBITAL_SHARE = "sky_orbital_share";

  /**
   * In the setup, if the map's rounds did not settle: how far further ones would move the gains.
   */
  public static final String SKY_UNSETTLED_SIGMAS = "sky_unsettled_sigmas";

  private ArrayNames() {}

  /** The full name of one band's array, such as {@code band_000/sky}; bands count from 0. */
  public static String ofBand(int band, String array) {
    return String.format(Locale.ROOT, "band_%03d/%s", band, array);
  }

  /** The full name of one detector's array, such as {@code detector_003/drift}. */
  public static String ofDetector(int detector, String array) {
    return String.format(Locale.ROOT, "detector_%03d/%s", detector, array);
  }
}
