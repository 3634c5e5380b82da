package org.gainsmith.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.Setting;
import org.gainsmith.sky.beam.Radiometer;
import org.gainsmith.tod.ScanSource;

/**
 * What {@code init} knows of one of Planck LFI's bands. The bad PIDs are those that Commander3's
 * LFI analysis leaves out.
 */
record LfiSettings(String name, double frequencyGhz, int firstHorn, int lastHorn) {
  private static final List<LfiSettings> BANDS =
      List.of(
          new LfiSettings("030", 28.4, 27, 28),
          new LfiSettings("044", 44.1, 24, 26),
          new LfiSettings("070", 70.4, 18, 23));

  private static final List<Object> BAD_PIDS = List.of(6126, 6144, 14389, 14390);
  private static final List<Object> BAD_PIDS_OF_HORN_18 = List.of("24901-25300");

  /** The flight data go on to PID 45860, but only those from 3 to this one are used. */
  private static final int LAST_USED_PID = 44072;

  /** The band whose radiometers these all are. */
  static Optional<LfiSettings> of(List<String> detectors) {
    return BANDS.stream().filter(band -> detectors.stream().allMatch(band::has)).findFirst();
  }

  private boolean has(String detector) {
    return Radiometer.named(detector)
        .filter(r -> r.horn() >= firstHorn && r.horn() <= lastHorn)
        .isPresent();
  }

  /** The noise is fitted because the files' parameters are nominal, and lack the bump. */
  static Map<Setting<?>, Object> bandValues(ScanSource source) {
    int[] pids = source.pids();
    List<Object> excluded = new ArrayList<>(BAD_PIDS);
    if (pids[pids.length - 1] > LAST_USED_PID) {
      excluded.add(0, "1-2");
      excluded.add((LAST_USED_PID + 1) + "-45860");
    }
    return Map.of(BandKeys.NOISE, BandKeys.Noise.FIT, BandKeys.EXCLUDE_PIDS, excluded);
  }

  /** The settings of each detector that needs a table of its own. */
  static List<Map<Setting<?>, Object>> detectorValues(ScanSource source) {
    return source.detectors().stream()
        .filter(name -> Radiometer.named(name).filter(r -> r.horn() == 18).isPresent())
        .map(
            name ->
                Map.<Setting<?>, Object>of(
                    BandKeys.DETECTOR_NAME,
                    name,
                    BandKeys.DETECTOR_EXCLUDE_PIDS,
                    BAD_PIDS_OF_HORN_18))
        .toList();
  }
}
