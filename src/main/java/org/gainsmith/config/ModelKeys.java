package org.gainsmith.config;

import static org.gainsmith.config.ValueType.choice;
import static org.gainsmith.config.ValueType.flag;
import static org.gainsmith.config.ValueType.integer;
import static org.gainsmith.config.ValueType.number;
import static org.gainsmith.config.ValueType.oneOf;

import java.util.Optional;
import org.gainsmith.sampler.GainModel.Calibrator;
import org.gainsmith.sampler.GainModel.Smoother;
import org.gainsmith.sky.Dipole;

/** The run file's tables that choose the model of the gains and the sky. */
public final class ModelKeys {
  /** How the five EE ℓ = 2 modes are treated. */
  public enum Quadrupole {
    OFF,
    SAMPLE,
    PRIOR
  }

  /** Whether the sky is given or sampled. */
  public enum SkyMode {
    KNOWN,
    MAP
  }

  static final Section ROOT = Section.root();

  public static final Section GAIN = ROOT.table("gain", "The gain model.");
  public static final Setting<Calibrator> CALIBRATOR =
      GAIN.withDefault(
          "calibrator",
          choice(Calibrator.class),
          Calibrator.ORBITAL,
          "What sets g0: the orbital dipole; the total signal, with the sky held fixed; or the paper's literal step.");
  public static final Setting<Smoother> SMOOTHER =
      GAIN.withDefault(
          "smoother",
          choice(Smoother.class),
          Smoother.WIENER,
          "How the gains of neighbouring PIDs are tied together.");
  public static final Setting<Integer> BOXCAR_PIDS =
      GAIN.withDefault(
          "boxcar_pids",
          integer(1, 1_000_000),
          100,
          "The boxcar's window, in PIDs, where the dipole has its median amplitude.");
  public static final Setting<Boolean> FIND_JUMPS =
      GAIN.withDefault(
          "find_jumps", flag(), true, "Search the data for gain jumps, beside those listed.");
  public static final Setting<Boolean> RIDGE_MOVE =
      GAIN.withDefault(
          "ridge_move",
          flag(),
          true,
          "Move g0 and the Solar dipole together with the slow drifts, so that chains mix fast.");

  public static final Section PRIOR =
      GAIN.table(
          "prior",
          "A fixed prior on the gain drifts: give `sigma0` and `alpha`, or `preset`. Without it, each detector's prior is learnt from the data.");
  public static final Setting<Optional<Double>> PRIOR_SIGMA0 =
      PRIOR.optional(
          "sigma0",
          number(1e-9, 1),
          "σ0 of the spectrum σ0² f^α, with f in cycles per PID, as a fraction of the detector's mean gain.");
  public static final Setting<Optional<Double>> PRIOR_ALPHA =
      PRIOR.optional("alpha", number(-4, 0), "The spectrum's slope α.");
  public static final Setting<Optional<String>> PRIOR_PRESET =
      PRIOR.optional(
          "preset", oneOf("paper"), "The values of BeyondPlanck VII: σ0 = 3e-4 V/K and α = −2.5.");

  public static final Section SOLAR_DIPOLE =
      ROOT.table(
          "solar_dipole",
          "An outside measurement of the Solar dipole, used as a Gaussian prior. Where the calibrator holds the sky fixed, the dipole is held at it.");
  public static final Setting<Double> DIPOLE_AMPLITUDE_UK =
      SOLAR_DIPOLE.withDefault(
          "amplitude_uK",
          number(1000, 10_000).in("µK"),
          Dipole.SOLAR_AMPLITUDE_MICROKELVIN,
          "Amplitude.");
  public static final Setting<Double> DIPOLE_LONGITUDE_DEG =
      SOLAR_DIPOLE.withDefault(
          "longitude_deg",
          number(-360, 360).in("degrees"),
          Dipole.SOLAR_LONGITUDE_DEGREES,
          "Galactic longitude.");
  public static final Setting<Double> DIPOLE_LATITUDE_DEG =
      SOLAR_DIPOLE.withDefault(
          "latitude_deg",
          number(-90, 90).in("degrees"),
          Dipole.SOLAR_LATITUDE_DEGREES,
          "Galactic latitude.");
  public static final Setting<Optional<Double>> DIPOLE_SIGMA_UK =
      SOLAR_DIPOLE.optional(
          "sigma_uK",
          number(1e-6, 1e6).in("µK"),
          "Standard deviation of each Cartesian component. This table needs it.");

  public static final Section SELECTION =
      ROOT.table(
          "selection",
          "Which PIDs of a detector are rejected. Those with non-finite values always are.");
  public static final Setting<Double> MAX_CHI_SQUARE_SIGMA =
      SELECTION.withDefault(
          "max_chi_square_sigma",
          number(1, 1e30),
          10.0,
          "Reject a PID whose χ² lies this many standard deviations above the detector's usual one.");
  public static final Setting<Double> MIN_GOOD_FRACTION =
      SELECTION.withDefault(
          "min_good_fraction",
          number(0, 1),
          0.1,
          "Reject a PID with a smaller share of samples that are neither flagged nor masked.");

  public static final Section SKY = ROOT.table("sky", "The sky model.");
  public static final Setting<SkyMode> SKY_MODE =
      SKY.withDefault(
          "mode",
          choice(SkyMode.class),
          SkyMode.KNOWN,
          "Take each band's `sky_map` as known but for its amplitude, or [sample an IQU map](method/map-mode.md) in the chain.");
  public static final Setting<Optional<Integer>> SKY_NSIDE =
      SKY.optional(
          "nside",
          integer(1, 256),
          "Resolution of the sampled map: a power of two. Above 16 every draw goes through the scans, and is far slower.");
  public static final Setting<Boolean> SKY_REFINE =
      SKY.withDefault(
          "refine",
          flag(),
          false,
          "Before the chain, solve for the sky's structure finer than `nside`, so that a rough `sky_map` will do, or none.");
  public static final Setting<Quadrupole> QUADRUPOLE =
      SKY.withDefault(
          "quadrupole",
          choice(Quadrupole.class),
          Quadrupole.OFF,
          "Replace the map's EE quadrupole by five modes that are sampled under the ΛCDM prior, or, as in the paper, drawn from that prior alone.");

  /** Up to this nside the map's normal matrix fits in memory, and the chain holds no scans. */
  public static final int MAX_LINEAR_NSIDE = 16;

  private ModelKeys() {}
}
