package org.gainsmith.chain.commander;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.sky.fits.MapUnit;

/** Reads one iteration from the layouts of Commander3's and Commander4's chains. */
final class CommanderLayouts {
  private static final int NOISE_PARAMETERS = 3;

  private CommanderLayouts() {}

  /** Arrays are (detector, PID − 1), and gaps repeat the gain before them. */
  static CommanderSample commander3(ForeignFile in, String group) {
    int[] shape = in.shape(group + "/gain");
    if (shape.length != 2) {
      throw in.problem(group + "/gain is not a matrix of detectors by scans");
    }
    double[] gain = in.numbers(group + "/gain");
    if (in.has(group + "/accept")) {
      blank(gain, in.numbers(group + "/accept", shape));
    }
    List<double[][]> noise = new ArrayList<>();
    if (in.has(group + "/xi_n")) {
      int stored = Math.max(NOISE_PARAMETERS, in.shape(group + "/xi_n")[0]);
      double[] all = in.numbers(group + "/xi_n", stored, shape[0], shape[1]);
      for (int p = 0; p < stored; p++) {
        noise.add(rows(all, shape[0], shape[1], p * gain.length, shape[1], 1));
      }
    } else if (in.has(group + "/sigma0")) {
      for (String name : List.of("/sigma0", "/fknee", "/alpha")) {
        noise.add(rows(in.numbers(group + name, shape), shape[0], shape[1], 0, shape[1], 1));
      }
    }
    return new CommanderSample(
        in.path(),
        in.has(group + "/det_names") ? names(in, group + "/det_names", shape[0]) : List.of(),
        IntStream.rangeClosed(1, shape[1]).toArray(),
        rows(gain, shape[0], shape[1], 0, shape[1], 1),
        new MapUnit(1, MapUnit.Scale.THERMODYNAMIC),
        noise.toArray(double[][][]::new));
  }

  /** Arrays are (scan, detector), and the absolute, relative and temporal gains add. */
  static CommanderSample commander4(ForeignFile in) {
    double[] ids = in.numbers("scan_ids");
    if (Arrays.stream(ids).anyMatch(id -> id < 0 || id != (int) id)) {
      throw in.problem("scan_ids holds a number that is no PID");
    }
    int[] pids = Arrays.stream(ids).mapToInt(id -> (int) id).toArray();
    if (Arrays.stream(pids).distinct().count() < pids.length) {
      throw in.problem("scan_ids holds a scan twice");
    }
    double[] relative = in.numbers("detrel_gain");
    int detectors = relative.length;
    if (in.numbers("abs_gain").length != 1) {
      throw in.problem("abs_gain holds more than the band's one number");
    }
    double absolute = in.numbers("abs_gain")[0];
    double[] gain = in.numbers("temporal_gain", pids.length, detectors);
    Arrays.setAll(gain, i -> absolute + relative[i % detectors] + gain[i]);
    for (String flags : List.of("accept", "present")) {
      if (in.has(flags)) {
        blank(gain, in.numbers(flags, pids.length, detectors));
      }
    }
    List<double[][]> noise = new ArrayList<>();
    int[] shape = in.has("noise_params") ? in.shape("noise_params") : new int[0];
    if (shape.length == 3 && shape[2] >= NOISE_PARAMETERS) {
      double[] all = in.numbers("noise_params", pids.length, detectors, shape[2]);
      for (int p = 0; p < shape[2]; p++) {
        noise.add(rows(all, detectors, pids.length, p, shape[2], detectors * shape[2]));
      }
    }
    String unit = in.has("metadata/band_unit") ? in.texts("metadata/band_unit").get(0) : "uK_RJ";
    return new CommanderSample(
        in.path(),
        in.has("det_names") ? names(in, "det_names", detectors) : List.of(),
        pids,
        rows(gain, detectors, pids.length, 0, 1, detectors),
        MapUnit.parse(unit).orElseThrow(() -> in.problem("has the unknown band_unit " + unit)),
        noise.toArray(double[][][]::new));
  }

  private static List<String> names(ForeignFile in, String dataset, int detectors) {
    List<String> names = in.texts(dataset);
    if (names.size() != detectors || names.stream().distinct().count() != detectors) {
      throw in.problem(dataset + " does not name each of the " + detectors + " detectors once");
    }
    return names;
  }

  private static void blank(double[] gain, double[] accept) {
    Arrays.setAll(gain, i -> accept[i] > 0.5 ? gain[i] : Double.NaN);
  }

  /** Picks [detector][scan] out of a flat array, given the steps between neighbours. */
  private static double[][] rows(
      double[] flat, int detectors, int scans, int first, int detectorStep, int scanStep) {
    double[][] rows = new double[detectors][scans];
    for (int d = 0; d < detectors; d++) {
      int start = first + d * detectorStep;
      Arrays.setAll(rows[d], scan -> flat[start + scan * scanStep]);
    }
    return rows;
  }
}
