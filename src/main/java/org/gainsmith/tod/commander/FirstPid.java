package org.gainsmith.tod.commander;

import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.gainsmith.io.BadInputException;
import org.gainsmith.tod.files.TodFile;

/**
 * What a band's first PID leads one to expect of the others, where a difference would otherwise
 * pass unnoticed.
 *
 * @param moving whether it has a velocity; empty if that cannot be read
 * @param onlyDetectors its detectors, if the band's were taken from it for want of any list
 */
record FirstPid(int pid, Optional<Boolean> moving, Optional<List<String>> onlyDetectors) {
  static FirstPid read(TodFile file, int pid, Optional<List<String>> onlyDetectors) {
    Optional<Boolean> moving;
    try {
      moving = Optional.of(file.reading("PID " + pid, () -> isMoving(velocity(file, pid))));
    } catch (BadInputException e) {
      // Whoever reads this PID reports the damage, unless the user has excluded it.
      moving = Optional.empty();
    }
    return new FirstPid(pid, moving, onlyDetectors);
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
