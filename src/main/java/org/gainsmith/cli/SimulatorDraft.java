package org.gainsmith.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.gainsmith.io.BadInputException;
import org.gainsmith.parallel.SingleRank;
import org.gainsmith.tod.ScanSource;
import org.gainsmith.tod.observations.ReadingOptions;
import org.gainsmith.tod.observations.ReadingOptions.TimeSplit;
import org.gainsmith.tod.observations.StoredDetector;
import org.gainsmith.tod.observations.UnknownTimeSplit;
import org.gainsmith.tod.simulators.Channel;
import org.gainsmith.tod.simulators.SimulatorBand;
import org.gainsmith.tod.simulators.SimulatorFiles;

/**
 * What {@code init} learns of one frequency in a simulator's files.
 *
 * @param frequencyGhz zero if the files give none
 * @param pids their number; zero if the band cannot be read
 * @param problem why the band cannot be read until the run file says more
 */
record SimulatorDraft(
    String name, double frequencyGhz, int pids, String remark, Optional<String> problem) {
  private static final int MOST_NAMED = 8;

  /** One for each frequency, or only for the one that is given. */
  static List<SimulatorDraft> of(
      Path location, Optional<Double> frequencyGhz, Optional<Double> pidSeconds) {
    SimulatorFiles<?> files =
        SimulatorFiles.read(location, ReadingOptions.of(pidSeconds), new SingleRank());
    List<Channel> channels =
        frequencyGhz.isPresent() ? List.of(files.channel("", frequencyGhz)) : files.channels();
    List<SimulatorDraft> drafts = new ArrayList<>();
    for (Channel channel : channels) {
      String remark = detectors(channel);
      Optional<String> problem = Optional.empty();
      int pids = 0;
      try {
        SimulatorBand band = band(files, channel, pidSeconds);
        remark = pids(band) + remark;
        pids = band.scans().pids().length;
      } catch (BadInputException e) {
        problem = Optional.ofNullable(e.getMessage());
      }
      drafts.add(
          new SimulatorDraft(
              channel.name(), frequencyGhz.orElse(channel.frequencyGhz()), pids, remark, problem));
    }
    return drafts;
  }

  /** How the time was split is left for the run to find out, or to ask. */
  private static SimulatorBand band(
      SimulatorFiles<?> files, Channel channel, Optional<Double> pidSeconds) {
    Optional<Double> frequencyGhz = Optional.of(channel.frequencyGhz());
    try {
      return files.band(channel.name(), frequencyGhz, List.of());
    } catch (UnknownTimeSplit open) {
      return files
          .with(TimeSplit.OBSERVATIONS, pidSeconds)
          .band(channel.name(), frequencyGhz, List.of());
    }
  }

  private static String pids(SimulatorBand band) {
    ScanSource scans = band.scans();
    return String.format(
        Locale.ROOT,
        "%d PIDs, sampled at %.4g Hz, in %s; ",
        scans.pids().length,
        scans.sampleRateHz(),
        band.remark());
  }

  private static String detectors(Channel channel) {
    List<String> names = channel.detectors().stream().map(StoredDetector::name).toList();
    return names.size() <= MOST_NAMED
        ? "detectors " + String.join(", ", names) + "."
        : "%s detectors, from %s on.".formatted(names.size(), names.get(0));
  }
}
