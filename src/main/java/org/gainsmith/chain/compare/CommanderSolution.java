package org.gainsmith.chain.compare;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.gainsmith.chain.BandNames;
import org.gainsmith.chain.commander.CommanderIndex;
import org.gainsmith.chain.commander.CommanderIndex.Iteration;
import org.gainsmith.chain.commander.CommanderSample;
import org.gainsmith.io.BadInputException;

/** Averages one band of a Commander chain, each PID over the iterations that accepted it. */
final class CommanderSolution {
  private final CommanderSample first;
  private final Map<Integer, Integer> columns = new HashMap<>();
  private final int[][] count;
  private final double[][] mean;
  private final double[][] squares;

  private CommanderSolution(CommanderSample first) {
    this.first = first;
    for (int pid : first.pids()) {
      columns.put(pid, columns.size());
    }
    count = new int[first.gains().length][columns.size()];
    mean = new double[count.length][columns.size()];
    squares = new double[count.length][columns.size()];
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
    if (sample.gains().length != count.length
        || !sample.detectors().equals(first.detectors())
        || Arrays.stream(at).anyMatch(column -> column < 0)) {
      throw new BadInputException(
          sample.file(), "its detectors or scans differ from those of earlier iterations");
    }
    for (int d = 0; d < count.length; d++) {
      for (int i = 0; i < at.length; i++) {
        double gain = factor * sample.gains()[d][i];
        if (Double.isFinite(gain)) {
          double step = gain - mean[d][at[i]];
          mean[d][at[i]] += step / ++count[d][at[i]];
          squares[d][at[i]] += step * (gain - mean[d][at[i]]);
        }
      }
    }
  }

  private List<Curve> curves(String band) {
    List<Curve> curves = new ArrayList<>();
    for (int d = 0; d < count.length; d++) {
      double[] sigma = new double[columns.size()];
      for (int q = 0; q < sigma.length; q++) {
        sigma[q] = count[d][q] > 1 ? Math.sqrt(squares[d][q] / (count[d][q] - 1)) : Double.NaN;
        mean[d][q] = count[d][q] > 0 ? mean[d][q] : Double.NaN;
      }
      String name = first.detectors().isEmpty() ? "" : first.detectors().get(d);
      curves.add(Curve.ofFinite(band, name, first.pids(), mean[d], sigma));
    }
    return curves;
  }
}
