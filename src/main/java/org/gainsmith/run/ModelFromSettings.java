package org.gainsmith.run;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import org.gainsmith.chain.commander.CommanderChain;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.ChainKeys;
import org.gainsmith.config.ModelKeys;
import org.gainsmith.config.RunSettings;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.reduction.ReducedBand;
import org.gainsmith.sampler.GainModel;

/** Turns a run's settings into the sampler's model. */
public final class ModelFromSettings {
  private ModelFromSettings() {}

  /** The bands as a chain and {@link #of} know them. */
  public static List<BandInfo> describe(List<ReducedBand> reduced) {
    return reduced.stream()
        .map(band -> new BandInfo(band.name(), band.detectors(), band.pids()))
        .toList();
  }

  /** The model for these bands, which are in the order of the settings' own. */
  public static GainModel of(RunSettings settings, List<BandInfo> bands) {
    Map<Integer, List<Integer>> jumps = new HashMap<>();
    Map<Integer, double[]> startingGains = new HashMap<>();
    int number = 0;
    for (int b = 0; b < bands.size(); b++) {
      BandInfo band = bands.get(b);
      SettingsTable table = settings.bands().get(b);
      double frequencyGhz = table.get(BandKeys.FREQUENCY_GHZ).orElse(0.0);
      Optional<CommanderChain> start =
          settings
              .get(ChainKeys.START_FROM)
              .map(path -> CommanderChain.read(path, band.name(), band.detectors()));
      for (int d = 0; d < band.detectors().size(); d++, number++) {
        List<Integer> listed = listedJumps(table, band.detectors().get(d));
        if (!listed.isEmpty()) {
          jumps.put(number, listed);
        }
        if (start.isPresent()) {
          startingGains.put(
              number, start.get().gains(d, band.firstPid(), band.gridLength(), frequencyGhz));
        }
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
