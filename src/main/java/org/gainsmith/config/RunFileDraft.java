package org.gainsmith.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Writes a run file for the user to edit, with each setting's declared help above it. */
public final class RunFileDraft {
  private static final int WIDTH = 98;
  private static final int LONG_SURVEY_PIDS = 2000;

  /** What stands, commented out, for a setting that has no default to show. */
  private static final Map<Setting<?>, Object> EXAMPLES =
      Map.ofEntries(
          Map.entry(BandKeys.FREQUENCY_GHZ, 28.4),
          Map.entry(BandKeys.SIMULATOR.pidSeconds(), 3600),
          Map.entry(BandKeys.SKY_MAP, "sky.fits"),
          Map.entry(BandKeys.SKY_UNIT, "mK"),
          Map.entry(BandKeys.MASK, "mask.fits"),
          Map.entry(BandKeys.BEAM_MOMENTS, "lfi_beam_moments.csv"),
          Map.entry(BandKeys.PENCIL_BEAMS, true),
          Map.entry(BandKeys.PRECOMP_L2, "precomp_L2.h5"),
          Map.entry(BandKeys.EXCLUDE_PIDS, List.of(7, "20-35")),
          Map.entry(BandKeys.JUMPS, List.of(1200)),
          Map.entry(ModelKeys.PRIOR_SIGMA0, 5e-5),
          Map.entry(ModelKeys.PRIOR_ALPHA, -2.5));

  private static final List<Setting<?>> BAND_SETTINGS =
      List.of(
          BandKeys.NAME,
          BandKeys.FILELIST,
          BandKeys.FREQUENCY_GHZ,
          BandKeys.SKY_MAP,
          BandKeys.SKY_UNIT,
          BandKeys.MASK,
          BandKeys.BEAM_MOMENTS,
          BandKeys.PENCIL_BEAMS,
          BandKeys.FLAG_MASK,
          BandKeys.EXCLUDE_PIDS,
          BandKeys.JUMPS,
          BandKeys.NOISE,
          BandKeys.PRECOMP_L2);

  /** Those of a band whose data are a simulator's files. */
  private static final List<Setting<?>> FILES_SETTINGS =
      List.of(
          BandKeys.NAME,
          BandKeys.FILES,
          BandKeys.SIMULATOR.pidSeconds(),
          BandKeys.FREQUENCY_GHZ,
          BandKeys.SKY_MAP,
          BandKeys.SKY_UNIT,
          BandKeys.MASK,
          BandKeys.EXCLUDE_PIDS,
          BandKeys.JUMPS,
          BandKeys.NOISE);

  /**
   * One band of the draft.
   *
   * @param remark what its data hold
   * @param detectors the values of each {@code [[band.detector]]} table
   * @param skyNside the finest map to sample for it, from {@link #skyNsideFor}
   */
  public record Band(
      String remark,
      Map<Setting<?>, Object> values,
      List<Map<Setting<?>, Object>> detectors,
      int skyNside) {}

  private final List<String> lines = new ArrayList<>();

  private RunFileDraft() {}

  /**
   * The resolution of the sampled map. Factoring its matrix costs the same for any amount of data,
   * and 64 times more at each doubling, so a short survey is given the coarser map.
   */
  public static int skyNsideFor(int pids, int pointingNside) {
    int nside = ModelKeys.MAX_LINEAR_NSIDE / (pids < LONG_SURVEY_PIDS ? 2 : 1);
    return Math.min(nside, Integer.highestOneBit(pointingNside));
  }

  public static String text(List<Band> bands) {
    RunFileDraft draft = new RunFileDraft();
    draft.comment(
        "A Gainsmith run file. Relative paths start from this file's folder. To set a key that is"
            + " commented out, remove its #. docs/settings.md lists every key.");
    draft.table(
        ChainKeys.CHAIN,
        "",
        List.of(
            ChainKeys.OUTPUT,
            ChainKeys.SAMPLES,
            ChainKeys.BURN_IN,
            ChainKeys.CHAINS,
            ChainKeys.SEED),
        Map.of(
            ChainKeys.OUTPUT, "out",
            ChainKeys.SAMPLES, ChainKeys.SAMPLES.fallback().orElseThrow(),
            ChainKeys.BURN_IN, ChainKeys.BURN_IN.fallback().orElseThrow()));
    draft.table(
        ModelKeys.SKY,
        "The sky is solved for with the gains, so that its errors are in theirs. Without this table each band's sky_map is held fixed, and the error bars are right only if it is exact.",
        List.of(ModelKeys.SKY_MODE, ModelKeys.SKY_NSIDE, ModelKeys.SKY_REFINE),
        Map.of(
            ModelKeys.SKY_MODE,
            ModelKeys.SkyMode.MAP,
            ModelKeys.SKY_NSIDE,
            bands.stream().mapToInt(Band::skyNside).min().orElseThrow(),
            ModelKeys.SKY_REFINE,
            true));
    for (Band band : bands) {
      boolean hasFiles = band.values.containsKey(BandKeys.FILES);
      draft.table(
          BandKeys.BAND, band.remark, hasFiles ? FILES_SETTINGS : BAND_SETTINGS, band.values);
      for (Map<Setting<?>, Object> values : band.detectors) {
        List<Setting<?>> given =
            BandKeys.DETECTOR.settings().stream().filter(values::containsKey).toList();
        draft.table(BandKeys.DETECTOR, "", given, values);
      }
    }
    draft.table(ModelKeys.GAIN, "", List.of(ModelKeys.CALIBRATOR, ModelKeys.FIND_JUMPS), Map.of());
    draft.table(
        ModelKeys.PRIOR,
        ModelKeys.PRIOR.help(),
        List.of(ModelKeys.PRIOR_SIGMA0, ModelKeys.PRIOR_ALPHA),
        Map.of());
    return String.join("\n", draft.lines) + "\n";
  }

  private void table(
      Section section, String remark, List<Setting<?>> shown, Map<Setting<?>, Object> values) {
    lines.add("");
    comment(remark);
    lines.add(section.header());
    for (Setting<?> setting : shown) {
      Object value = values.get(setting);
      Object example = Optional.ofNullable(EXAMPLES.get(setting)).or(setting::fallback).orElse("");
      comment(setting.help());
      lines.add(
          (value == null ? "#" : "")
              + setting.key()
              + " = "
              + ValueType.show(value == null ? example : value));
    }
  }

  private void comment(String text) {
    String rest =
        text.replaceAll("\\p{Cc}", " ")
            .replace("`", "")
            .replaceAll("\\[([^\\]]+)]\\(\\S+\\.md\\S*\\)", "$1");
    while (!rest.isEmpty()) {
      int space = rest.length() <= WIDTH ? -1 : rest.lastIndexOf(' ', WIDTH);
      lines.add("# " + (space < 0 ? rest : rest.substring(0, space)));
      rest = space < 0 ? "" : rest.substring(space + 1);
    }
  }
}
