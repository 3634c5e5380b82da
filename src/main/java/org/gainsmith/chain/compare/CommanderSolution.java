package org.gainsmith.chain.compare;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.gainsmith.chain.BandNames;
import org.gainsmith.chain.commander.CommanderIndex;
import org.gainsmith.chain.commander.CommanderIndex.Iteration;
import org.gainsmith.chain.commander.CommanderSample;
import org.gainsmith.io.BadInputException;

/** Averages one band of a Commander chain, each PID over the iterations that accepted it. */
final class CommanderSolution {
  private final CommanderSample first;
  private final Map<Integer, Integer> columns = new HashMap<>();
  private final RunningMoments[] gains;

  private CommanderSolution(CommanderSample first) {
    this.first = first;
    for (int pid : first.pids()) {
      columns.put(pid, columns.size());
    }
    gains = new RunningMoments[first.gains().length];
    Arrays.setAll(gains, d -> new RunningMoments(columns.size()));
  }

  static Solution read(Path path, OptionalInt burnIn, Map<String, Double> frequenciesGhz) {
    CommanderIndex index = CommanderIndex.of(path);
    List<Curve> curves = new ArrayList<>();
    List<String> origins = new ArrayList<>();
    index
        .bands()
        .forEach(
            (band, all) -> {
              int middle = all.get(all.size() / 2).number();
              int skip = burnIn.orElse(index.exported() ? -1 : middle - 1);
              List<Iteration> kept = all.stream().filter(i -> i.number() > skip).toList();
              if (kept.isEmpty()) {
                throw new BadInputException(path, "has no iteration after --burn-in " + skip);
              }
              double frequencyGhz =
                  BandNames.match(band, frequenciesGhz.keySet())
                      .map(frequenciesGhz::get)
                      .orElse(0.0);
              curves.addAll(average(band, kept, frequencyGhz));
              origins.add(kept.get(0).number() + " to " + kept.get(kept.size() - 1).number());
            });
    String iterations = String.join(", ", origins.stream().distinct().toList());
    return new Solution(path, "a Commander chain's mean over iterations " + iterations, curves);
  }

  private static List<Curve> average(String band, List<Iteration> kept, double frequencyGhz) {
    CommanderSolution sums = new CommanderSolution(kept.get(0).sample().get());
    String key = "--frequency-ghz " + (band.isEmpty() ? "BAND" : band) + "=GHZ";
    for (int i = 0; i < kept.size(); i++) {
      CommanderSample sample = i == 0 ? sums.first : kept.get(i).sample().get();
      sums.add(sample, sample.perKelvinCmb(frequencyGhz, key));
    }
    return sums.curves(band);
  }

  private void add(CommanderSample sample, double factor) {
    int[] at = Arrays.stream(sample.pids()).map(pid -> columns.getOrDefault(pid, -1)).toArray();
    if (sample.gains().length != gains.length
        || !sample.detectors().equals(first.detectors())
        || Arrays.stream(at).anyMatch(column -> column < 0)) {
      throw new BadInputException(
          sample.file(), "its detectors or scans differ from those of earlier iterations");
    }
    for (int d = 0; d < gains.length; d++) {
      for (int i = 0; i < at.length; i++) {
        gains[d].add(at[i], factor * sample.gains()[d][i]);
      }
    }
  }

  private List<Curve> curves(String band) {
    List<Curve> curves = new ArrayList<>();
    for (int d = 0; d < gains.length; d++) {
      double[] mean = IntStream.range(0, columns.size()).mapToDouble(gains[d]::mean).toArray();
      double[] sigma = IntStream.range(0, columns.size()).mapToDouble(gains[d]::sigma).toArray();
      String name = first.detectors().isEmpty() ? "" : first.detectors().get(d);
      curves.add(Curve.ofFinite(band, name, first.pids(), mean, sigma));
    }
    return curves;
  }
}
