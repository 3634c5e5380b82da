package org.gainsmith.config;

import java.util.Optional;
import org.gainsmith.sky.Healpix;

/** The run file's {@code [output]} table. */
public final class OutputKeys {
  static final Section ROOT = Section.root();

  public static final Section OUTPUT =
      ROOT.table("output", "Further products. They can be added to a finished run.");

  public static final Setting<Boolean> MAPS =
      OUTPUT.withDefault(
          "maps",
          ValueType.flag(),
          true,
          "Write calibrated frequency, correlated-noise and residual maps and hit counts. It takes one more pass over the data.");
  public static final Setting<Optional<Integer>> MAP_NSIDE =
      OUTPUT.optional(
          "map_nside",
          ValueType.integer(1, Healpix.MAX_NSIDE),
          "Resolution of those maps, at most the pointing's; if not given, the finest up to 512 in which the scan leaves few holes.");
  public static final Setting<Boolean> CALIBRATED_TOD =
      OUTPUT.withDefault(
          "calibrated_tod",
          ValueType.flag(),
          false,
          "Write the calibrated time-ordered data, 12 bytes per sample, along with the maps.");

  private OutputKeys() {}
}
