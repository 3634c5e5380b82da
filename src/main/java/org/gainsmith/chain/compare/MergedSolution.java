package org.gainsmith.chain.compare;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.gainsmith.chain.commander.ForeignFile;

/** Averages the draws of our merged export, one at a time, since it may be larger than memory. */
final class MergedSolution {
  private MergedSolution() {}

  static boolean isMerged(ForeignFile in) {
    return in.has("gain") && in.has("detector_band");
  }

  /** The export has left out the run's burn-in unless asked not to; it is left out here if so. */
  static Solution read(ForeignFile in, OptionalInt burnIn) {
    int[] shape = in.shape("gain");
    if (shape.length != 4) {
      throw in.problem("gain does not have the axes chain, draw, detector and pid");
    }
    int draws = shape[1];
    double[] numbers = in.numbers("sample", shape[0], draws);
    int skip = burnIn.orElseGet(() -> ownBurnIn(in, numbers));
    RunningMoments gains = new RunningMoments(shape[2] * shape[3]);
    int[] kept = IntStream.range(0, numbers.length).filter(i -> numbers[i] > skip).toArray();
    if (kept.length == 0) {
      throw in.problem("has no sample after --burn-in " + skip);
    }
    for (int i : kept) {
      double[] draw = in.matrixAt("gain", i / draws, i % draws);
      for (int cell = 0; cell < draw.length; cell++) {
        gains.add(cell, draw[cell]);
      }
    }
    String origin = "the mean over " + kept.length + " draws of a merged export";
    return new Solution(in.path(), origin, curves(in, gains, shape[2], shape[3]));
  }

  /** None where the export holds nothing later, as it may with {@code --last}. */
  private static int ownBurnIn(ForeignFile in, double[] sampleNumbers) {
    int burnIn = in.wholeAttribute("burn_in").orElse(0);
    return Arrays.stream(sampleNumbers).anyMatch(number -> number > burnIn) ? burnIn : 0;
  }

  private static List<Curve> curves(
      ForeignFile in, RunningMoments gains, int detectors, int length) {
    int[] pids = Arrays.stream(in.numbers("pid", length)).mapToInt(pid -> (int) pid).toArray();
    double[] accepted = in.numbers("accepted", detectors, length);
    List<String> bands = in.texts("detector_band");
    List<String> names = in.texts("detector");
    // Where two bands share a detector's name, the export puts its band before every name.
    boolean prefixed =
        IntStream.range(0, detectors).allMatch(d -> names.get(d).startsWith(bands.get(d) + "/"));
    List<Curve> curves = new ArrayList<>();
    for (int d = 0; d < detectors; d++) {
      int[] cells = IntStream.range(d * length, (d + 1) * length).toArray();
      curves.add(
          Curve.ofFinite(
              bands.get(d),
              names.get(d).substring(prefixed ? bands.get(d).length() + 1 : 0),
              pids,
              Arrays.stream(cells)
                  .mapToDouble(c -> accepted[c] > 0 ? gains.mean(c) : Double.NaN)
                  .toArray(),
              Arrays.stream(cells).mapToDouble(gains::sigma).toArray()));
    }
    return curves;
  }
}
