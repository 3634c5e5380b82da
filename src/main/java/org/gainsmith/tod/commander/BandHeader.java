package org.gainsmith.tod.commander;

import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.gainsmith.io.Hdf5Text;
import org.gainsmith.io.TextFile;
import org.gainsmith.tod.Limits;
import org.gainsmith.tod.files.TodFile;

/**
 * What a file's {@code /common} group says of the whole band.
 *
 * @param angleBins npsi, or 0 if the file does not bin its angles
 * @param commander3 whether it names its detectors, which Commander4's files do not
 */
record BandHeader(double sampleRateHz, int nside, int angleBins, boolean commander3) {
  static BandHeader read(TodFile file) {
    Group common = file.group(file.root(), "common");
    Dataset rate = file.dataset(common, "fsamp");
    double sampleRateHz = file.numbers(rate, 1)[0];
    if (!(sampleRateHz > 0 && sampleRateHz <= Limits.MAX_SAMPLE_RATE_HZ)) {
      throw file.problem(
          rate, "is " + sampleRateHz + ", outside 0 to " + Limits.MAX_SAMPLE_RATE_HZ + " Hz");
    }
    return new BandHeader(
        sampleRateHz,
        file.integer(file.dataset(common, "nside"), 1, Limits.MAX_NSIDE),
        file.find(common, "npsi", Dataset.class)
            .map(npsi -> file.integer(npsi, 0, Limits.MAX_ANGLE_BINS))
            .orElse(0),
        common.getChild("det") != null);
  }

  /** Refuses a file whose pointing or rate is not that of the band's first file. */
  void checkMatches(BandHeader first, TodFile file) {
    if (nside != first.nside || Math.abs(sampleRateHz / first.sampleRateHz - 1) > 1e-4) {
      throw file.problem(
          String.format(
              Locale.ROOT,
              "has nside %d and %.6g Hz, but the band's first file has nside %d and %.6g Hz",
              nside,
              sampleRateHz,
              first.nside,
              first.sampleRateHz));
    }
  }

  /** The name of a PID's group. */
  static String groupName(int pid) {
    String digits = Integer.toString(pid);
    return "0".repeat(Math.max(0, 6 - digits.length())) + digits;
  }

  /** The detectors that {@code /common/det} names, if it does. */
  static Optional<List<String>> declaredDetectors(TodFile file, Path path) {
    return file.find(file.group(file.root(), "common"), "det", Dataset.class)
        .flatMap(det -> named(file, det, path));
  }

  /** The detectors that have a group in this PID, sorted. */
  static List<String> heldDetectors(TodFile file, int pid) {
    return pidGroup(file, pid).getChildren().values().stream()
        .filter(child -> !(child instanceof Dataset) && !child.getName().equals("common"))
        .map(Node::getName)
        .sorted()
        .toList();
  }

  static Group pidGroup(TodFile file, int pid) {
    return file.find(file.root(), groupName(pid), Group.class)
        .orElseThrow(
            () -> file.problem("does not hold PID " + pid + ", as the file list says it does"));
  }

  /**
   * Each detector's polarisation angle, 0 if the file gives none; NaN if it gives another number.
   */
  static double[] polarisationAngles(TodFile file, int detectors) {
    return file.find(file.group(file.root(), "common"), "polang", Dataset.class)
        .map(
            angles ->
                angles.getSize() == detectors
                    ? file.numbers(angles, detectors)
                    : DoubleStream.generate(() -> Double.NaN).limit(detectors).toArray())
        .orElse(new double[detectors]);
  }

  /** Empty if the names are in a text file that did not come along with the data. */
  private static Optional<List<String>> named(TodFile file, Dataset det, Path path) {
    if (det.getJavaType() != String.class || det.isEmpty() || det.getSizeInBytes() > 1 << 24) {
      throw file.problem(det, "is not a list of detector names");
    }
    String text = String.join(",", Hdf5Text.read(det));
    List<String> names = new ArrayList<>();
    if (text.endsWith(".txt")) {
      Path list = path.resolveSibling(text);
      list = list.toFile().exists() ? list : path.resolveSibling(list.getFileName());
      if (!list.toFile().exists()) {
        return Optional.empty();
      }
      TextFile.read(list)
          .lines()
          .forEach(line -> names.add(line.strip().replaceFirst("[\\s#,].*|^#.*", "")));
    } else {
      Arrays.stream(text.split(",", -1)).forEach(name -> names.add(name.trim()));
    }
    return Optional.of(names.stream().filter(name -> !name.isEmpty()).toList());
  }
}
