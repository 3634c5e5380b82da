package org.gainsmith.tod.commander;

import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.gainsmith.io.BadInputException;
import org.gainsmith.tod.files.TodFile;

/**
 * What a band's first PID leads one to expect of the others, where a difference would otherwise
 * pass unnoticed.
 *
 * @param moving whether it has a velocity; empty if that cannot be read
 * @param onlyDetectors its detectors, if the band's were taken from it for want of any list
 * @param hasAngles false if it holds detectors with pixels, and none with {@code psi}
 */
record FirstPid(
    int pid, Optional<Boolean> moving, Optional<List<String>> onlyDetectors, boolean hasAngles) {
  static FirstPid read(TodFile file, int pid, Optional<List<String>> onlyDetectors) {
    Optional<Boolean> moving;
    try {
      moving = Optional.of(file.reading("PID " + pid, () -> isMoving(velocity(file, pid))));
    } catch (BadInputException e) {
      // Whoever reads this PID reports the damage, unless the user has excluded it.
      moving = Optional.empty();
    }
    Set<String> datasets = detectorDatasets(file, pid);
    if (!datasets.contains("pix") && datasets.containsAll(List.of("pixA", "pixB"))) {
      throw file.problem(
          "holds differential data, with two lines of sight (pixA and pixB) for each detector;"
              + " differential data are not supported");
    }
    return new FirstPid(
        pid, moving, onlyDetectors, datasets.contains("psi") || !datasets.contains("pix"));
  }

  /** The names of the datasets that any of the PID's detectors holds. */
  private static Set<String> detectorDatasets(TodFile file, int pid) {
    Set<String> names = new HashSet<>();
    for (String detector : file.reading("PID " + pid, () -> BandHeader.heldDetectors(file, pid))) {
      for (String name : List.of("pix", "psi", "pixA", "pixB")) {
        if (!names.contains(name) && holds(file, pid, detector, name)) {
          names.add(name);
        }
      }
    }
    return names;
  }

  private static boolean holds(TodFile file, int pid, String detector, String dataset) {
    try {
      return file.reading(
          "PID " + pid,
          () -> file.group(BandHeader.pidGroup(file, pid), detector).getChild(dataset) != null);
    } catch (BadInputException e) {
      // It is there but unreadable, which whoever reads this PID reports.
      return !dataset.matches("pix[AB]");
    }
  }

  /** Later angles would be passed over, and with them the sky's polarisation. */
  void checkNoAngles(TodFile file, Group detector) {
    if (detector.getChild("psi") != null) {
      throw file.problem(detector, "holds psi, which PID " + pid + " lacks; all or none must");
    }
  }

  private static double[] velocity(TodFile file, int pid) {
    Group common = file.group(BandHeader.pidGroup(file, pid), "common");
    return file.numbers(file.dataset(common, "vsun"), 3);
  }

  private static boolean isMoving(double[] velocity) {
    return Arrays.stream(velocity).anyMatch(component -> component != 0);
  }

  /**
   * One PID whose velocity was left at zero would pull g0 off, and its own χ² would not show it.
   */
  void checkVelocity(TodFile file, Dataset vsun, double[] velocity) {
    boolean moves = isMoving(velocity);
    if (moving.orElse(moves) != moves) {
      throw file.problem(
          vsun,
          (moves ? "is not zero, but that of PID %s is" : "is zero, but that of PID %s is not")
                  .formatted(pid)
              + "; take the PIDs without a velocity off the file list");
    }
  }

  void checkDetectors(TodFile file, int laterPid) {
    if (onlyDetectors.isEmpty()) {
      return;
    }
    for (String name : BandHeader.heldDetectors(file, laterPid)) {
      if (!onlyDetectors.get().contains(name)) {
        throw file.problem(
            "PID %s holds detector %s, which PID %s lacks; name those to calibrate in `detectors`"
                .formatted(laterPid, name, pid));
      }
    }
  }
}
