package org.gainsmith.run;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.ModelKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.GainModel;

/** Turns a run's settings into the sampler's model. */
public final class ModelFromSettings {
  private ModelFromSettings() {}

  /**
   * The model for these bands, which are in the order of the settings' own.
   *
   * @param startingGains by the detector's number, on its band's grid of PIDs; it may be empty
   */
  public static GainModel of(
      RunSettings settings, List<ReducedBand> bands, Map<Integer, double[]> startingGains) {
    Map<Integer, List<Integer>> jumps = new HashMap<>();
    int number = 0;
    for (int b = 0; b < bands.size(); b++) {
      for (String detector : bands.get(b).detectors()) {
        List<Integer> listed = listedJumps(settings.bands().get(b), detector);
        if (!listed.isEmpty()) {
          jumps.put(number, listed);
        }
        number++;
      }
    }
    return GainModel.builder()
        .calibrator(settings.get(ModelKeys.CALIBRATOR))
        .smoother(settings.get(ModelKeys.SMOOTHER))
        .prior(settings.driftPrior())
        .boxcarPids(settings.get(ModelKeys.BOXCAR_PIDS))
        .findJumps(settings.get(ModelKeys.FIND_JUMPS))
        .listedJumps(jumps)
        .ridgeMove(settings.get(ModelKeys.RIDGE_MOVE))
        .dipolePrior(settings.dipolePrior())
        .quadrupoleFromPrior(settings.get(ModelKeys.QUADRUPOLE) == ModelKeys.Quadrupole.PRIOR)
        .startingGains(startingGains)
        .build();
  }

  private static List<Integer> listedJumps(SettingsTable band, String detector) {
    TreeSet<Integer> pids = new TreeSet<>(band.get(BandKeys.JUMPS));
    band.tables(BandKeys.DETECTOR).stream()
        .filter(table -> table.get(BandKeys.DETECTOR_NAME).equals(detector))
        .forEach(table -> pids.addAll(table.get(BandKeys.DETECTOR_JUMPS)));
    return List.copyOf(pids);
  }
}
