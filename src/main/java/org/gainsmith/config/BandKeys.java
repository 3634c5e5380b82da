package org.gainsmith.config;

import static org.gainsmith.config.ValueType.choice;
import static org.gainsmith.config.ValueType.flag;
import static org.gainsmith.config.ValueType.integer;
import static org.gainsmith.config.ValueType.listOf;
import static org.gainsmith.config.ValueType.longInteger;
import static org.gainsmith.config.ValueType.name;
import static org.gainsmith.config.ValueType.number;
import static org.gainsmith.config.ValueType.oneOf;
import static org.gainsmith.config.ValueType.path;
import static org.gainsmith.config.ValueType.pids;
import static org.gainsmith.config.ValueType.text;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.gainsmith.sky.beam.BeamFrame;
import org.gainsmith.tod.Limits;
import org.gainsmith.tod.commander.PrecompRows;

/** The run file's {@code [[band]]} tables. */
public final class BandKeys {
  /** Where the noise parameters come from. */
  public enum Noise {
    AUTO,
    FILES,
    FIT
  }

  static final Section ROOT = Section.root();

  public static final Section BAND =
      ROOT.tables(
          "band", "One for each frequency band. Each has its own g0; all share the Solar dipole.");
  public static final Setting<String> NAME =
      BAND.required("name", name(), "The band's label in the results.");
  public static final Setting<Optional<Path>> FILELIST =
      BAND.optional(
          "filelist",
          path(),
          "Commander file list of the time-ordered data. Give this, `files` or `simulation`.");
  public static final Setting<Optional<Path>> FILES =
      BAND.optional(
          "files",
          path(),
          "Folder, file or glob of litebird_sim's or TOAST's data. They bring their own detectors, frequency, noise and flags, unless these are given here.");
  public static final Setting<Optional<Path>> SIMULATION =
      BAND.optional(
          "simulation",
          path(),
          "Mission file whose band of this name is simulated in memory. It brings its own frequency, mask and, outside map mode, sky, unless they are given here.");
  public static final Setting<Optional<Double>> FREQUENCY_GHZ =
      BAND.optional(
          "frequency_ghz",
          number(0.1, 3000).in("GHz"),
          "Band centre, for the dipoles' relativistic quadrupole; if not given, its low-frequency limit is used.");
  public static final Setting<List<String>> DETECTORS =
      BAND.withDefault(
          "detectors", listOf(name()), List.of(), "Detectors to calibrate; if not given, all.");
  public static final Setting<Long> FLAG_MASK =
      BAND.withDefault(
          "flag_mask",
          longInteger(0, 0xFFFF_FFFFL),
          0x5D4000L,
          "A sample is bad if its flag shares a bit with this. The default is LFI's, `0x5D4000`, but for `files` it is the simulator's.");
  public static final Setting<List<Integer>> EXCLUDE_PIDS =
      BAND.withDefault("exclude_pids", pids(), List.of(), "PIDs to leave out for every detector.");
  public static final Setting<List<Integer>> JUMPS =
      BAND.withDefault(
          "jumps",
          pids(true),
          List.of(),
          "The first PID after each known gain jump of every detector.");
  public static final Setting<Optional<Path>> PRECOMP_L2 =
      BAND.optional(
          "precomp_l2",
          path(),
          "Commander's `precomp_L2` file: the signal for LFI files that hold only diodes.");
  public static final Setting<PrecompRows> PRECOMP_ROWS =
      BAND.withDefault(
          "precomp_rows",
          choice(PrecompRows.class),
          PrecompRows.WHOLE,
          "Which samples of each PID that file holds; a half for Commander's `halfring_split` 1 or 2.");
  public static final Setting<Integer> PSI_BINS =
      BAND.withDefault(
          "psi_bins",
          integer(0, Limits.MAX_ANGLE_BINS),
          0,
          "Bins of the polarisation angle; 0 takes the files' `npsi`. Commander3 files from before February 2024 say 4096 but have 4095.");
  public static final Setting<String> FILE_SIGMA0_UNIT =
      BAND.withDefault(
          "file_sigma0_unit",
          oneOf("K", "data"),
          "K",
          "Unit of the white noise in the files' `scalars`: kelvin, as for LFI, or that of the data.");
  public static final Setting<Noise> NOISE =
      BAND.withDefault(
          "noise",
          choice(Noise.class),
          Noise.AUTO,
          "Take the noise parameters from the files, or fit them to the data; `auto` fits where the files have none.");
  public static final NoiseKeys BAND_NOISE = NoiseKeys.declare(BAND, "every detector");
  public static final Setting<Optional<Path>> SKY_MAP =
      BAND.optional("sky_map", path(), "HEALPix FITS map of the sky, I or IQU, at any nside.");
  public static final Setting<Optional<String>> SKY_UNIT =
      BAND.optional(
          "sky_unit",
          text(),
          "The sky maps' unit, where the header has none: `K`, `mK` or `uK` (CMB), those with `_RJ`, or `MJy/sr`.");
  public static final Setting<Optional<Boolean>> SKY_HAS_DIPOLE =
      BAND.optional(
          "sky_has_dipole",
          flag(),
          "Whether the sky maps hold the Solar dipole; if not given, it is detected.");
  public static final Setting<Double> SKY_FWHM_ARCMIN =
      BAND.withDefault(
          "sky_fwhm_arcmin",
          number(0, 3600).in("arcmin"),
          0.0,
          "Smooth the sky maps with a Gaussian beam of this width.");
  public static final Setting<Optional<Path>> MASK =
      BAND.optional("mask", path(), "HEALPix FITS mask: 1 where the sky is used.");
  public static final Setting<Optional<String>> MASK_COLUMN =
      BAND.optional("mask_column", text(), "The column to use of a file of several masks.");
  public static final Setting<Optional<Path>> BEAM_MOMENTS =
      BAND.optional(
          "beam_moments",
          path(),
          "Table of the detectors' 4π beam moments, or a Commander instrument file; the dipoles are convolved with them.");
  public static final Setting<Optional<BeamFrame>> BEAM_FRAME =
      BAND.optional(
          "beam_frame",
          choice(BeamFrame.class),
          "The frame of `beam_moments`; if not given, it is told from each horn's M and S.");
  public static final Setting<Boolean> PENCIL_BEAMS =
      BAND.withDefault(
          "pencil_beams",
          flag(),
          false,
          "Says that data with LFI's names were simulated without sidelobes; it only ends the warning.");
  public static final Setting<Optional<Path>> SIDELOBES =
      BAND.optional(
          "sidelobes",
          path(),
          "Commander instrument file, from whose sidelobe coefficients the pick-up is modelled.");
  public static final Setting<Boolean> FIT_TIME_LAG =
      BAND.withDefault(
          "fit_time_lag",
          flag(),
          false,
          "Fit [a lag](checks.md#fitting-a-time-lag) of each detector's signal behind its pointing.");
  public static final Setting<Optional<Path>> EXTERNAL_MAP =
      BAND.optional(
          "external_map",
          path(),
          "In map mode, another experiment's HEALPix map of this sky, whose Q and U enter as data.");
  public static final Setting<Optional<Path>> EXTERNAL_RMS =
      BAND.optional("external_rms", path(), "HEALPix map of its noise's standard deviation.");
  public static final Setting<Optional<Path>> EXTERNAL_COVARIANCE =
      BAND.optional(
          "external_covariance",
          path(),
          "Or a FITS image of its noise's covariance, Q and then U.");
  public static final Setting<Optional<String>> EXTERNAL_UNIT =
      BAND.optional("external_unit", text(), "The unit of these files, where a header has none.");
  public static final SimulatorKeys SIMULATOR = SimulatorKeys.declare(BAND);

  public static final Section DETECTOR =
      BAND.tables("detector", "Settings for one detector of the band above.");
  public static final Setting<String> DETECTOR_NAME =
      DETECTOR.required("name", name(), "The detector's name in the data.");
  public static final Setting<Optional<Path>> DETECTOR_SKY_MAP =
      DETECTOR.optional(
          "sky_map",
          path(),
          "The sky through this detector's bandpass, in place of the band's map.");
  public static final Setting<Optional<Double>> DETECTOR_POLANG_DEG =
      DETECTOR.optional(
          "polang_deg",
          number(-360, 360).in("degrees"),
          "Its polarisation angle within its horn, in place of the data's `polang`; only beams and sidelobes use it.");
  public static final Setting<List<Integer>> DETECTOR_EXCLUDE_PIDS =
      DETECTOR.withDefault(
          "exclude_pids", pids(), List.of(), "PIDs to leave out, beside the band's.");
  public static final Setting<List<Integer>> DETECTOR_JUMPS =
      DETECTOR.withDefault("jumps", pids(true), List.of(), "Known jumps, beside the band's.");
  public static final NoiseKeys DETECTOR_NOISE = NoiseKeys.declare(DETECTOR, "this detector");

  public static final Section TEMPLATE =
      BAND.tables(
          "template", "A further map in the signal of the band above; its amplitude is sampled.");
  public static final Setting<String> TEMPLATE_NAME =
      TEMPLATE.required("name", name(), "The amplitude's label in the results.");
  public static final Setting<Path> TEMPLATE_MAP =
      TEMPLATE.required("map", path(), "HEALPix FITS map, I or IQU.");
  public static final Setting<Optional<String>> TEMPLATE_UNIT =
      TEMPLATE.optional("unit", text(), "The map's unit, where the header has none.");

  private BandKeys() {}
}
