package org.gainsmith.config;

import java.util.List;
import org.gainsmith.sampler.GainModel.Calibrator;

/** Checks the keys that belong to map mode against the others. */
final class MapModeRules {
  private static final String NEEDS_MODE = "needs mode = \"map\" in [sky]";

  private static final String NEEDS_COARSE_MAP =
      "needs a sky.nside of " + ModelKeys.MAX_LINEAR_NSIDE + " or below";

  private MapModeRules() {}

  static void check(SettingsTable table) {
    boolean sampled = table.get(ModelKeys.SKY_MODE) == ModelKeys.SkyMode.MAP;
    if (sampled != table.has(ModelKeys.SKY_NSIDE)) {
      throw table.problem(
          ModelKeys.SKY_NSIDE, sampled ? "is missing; map mode needs it" : NEEDS_MODE);
    }
    if (Integer.bitCount(table.get(ModelKeys.SKY_NSIDE).orElse(1)) != 1) {
      throw table.problem(ModelKeys.SKY_NSIDE, "must be a power of two");
    }
    if (sampled && table.get(ModelKeys.CALIBRATOR) == Calibrator.PAPER) {
      throw table.problem(
          ModelKeys.CALIBRATOR, "\"paper\" holds the sky fixed, so it cannot be used in map mode");
    }
    boolean holdsScans = table.get(ModelKeys.SKY_NSIDE).orElse(0) > ModelKeys.MAX_LINEAR_NSIDE;
    if (table.get(ModelKeys.SKY_REFINE) && (!sampled || holdsScans)) {
      throw table.problem(ModelKeys.SKY_REFINE, sampled ? NEEDS_COARSE_MAP : NEEDS_MODE);
    }
    for (SettingsTable band : table.tables(BandKeys.BAND)) {
      checkExternalMap(band, sampled);
      if (holdsScans && !band.tables(BandKeys.TEMPLATE).isEmpty()) {
        throw band.tables(BandKeys.TEMPLATE).get(0).problem(NEEDS_COARSE_MAP + " in map mode");
      }
    }
  }

  private static void checkExternalMap(SettingsTable band, boolean sampled) {
    if (!band.has(BandKeys.EXTERNAL_MAP)) {
      for (Setting<?> key :
          List.of(BandKeys.EXTERNAL_RMS, BandKeys.EXTERNAL_COVARIANCE, BandKeys.EXTERNAL_UNIT)) {
        if (band.has(key)) {
          throw band.problem(key, "needs an external_map");
        }
      }
    } else if (!sampled) {
      throw band.problem(BandKeys.EXTERNAL_MAP, NEEDS_MODE);
    } else if (band.has(BandKeys.EXTERNAL_RMS) == band.has(BandKeys.EXTERNAL_COVARIANCE)) {
      throw band.problem(
          BandKeys.EXTERNAL_MAP, "needs its noise: either external_rms or external_covariance");
    }
  }
}
