package org.gainsmith.tod.commander;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import org.gainsmith.tod.Limits;
import org.gainsmith.tod.files.TodFile;

/**
 * The detectors of a band's files.
 *
 * @param declared whether {@code /common/det} names them; if not, they are those that PIDs hold
 */
record StoredDetectors(List<String> names, boolean declared) {
  /** Enough to find any detector that works for a useful part of a mission. */
  private static final int PIDS_SEARCHED = 100;

  /** Those that a band's first file names, or else those that its first PID holds. */
  static StoredDetectors read(TodFile file, Path path, int pid) {
    Optional<List<String>> declared = BandHeader.declaredDetectors(file, path);
    List<String> names = declared.orElseGet(() -> BandHeader.heldDetectors(file, pid));
    if (names.isEmpty() || names.size() > Limits.MAX_DETECTORS) {
      throw file.problem(
          "has " + names.size() + " detectors, outside the limits of 1 to " + Limits.MAX_DETECTORS);
    }
    if (names.stream().distinct().count() < names.size()) {
      throw file.problem("/common/det names a detector twice");
    }
    List<String> held = BandHeader.heldDetectors(file, pid);
    if (!held.isEmpty() && Collections.disjoint(names, held)) {
      throw file.problem(
          "/common/det names %s, but PID %s holds %s"
              .formatted(String.join(", ", names), pid, String.join(", ", held)));
    }
    return new StoredDetectors(names, declared.isPresent());
  }

  /** Looks through evenly spaced PIDs for wanted detectors that the first one lacks. */
  StoredDetectors including(List<String> wanted, FileList list) {
    if (declared) {
      return this;
    }
    TreeSet<String> found = new TreeSet<>(names);
    List<FileList.Row> rows = list.rows();
    TodFile.Scratch scratch = new TodFile.Scratch();
    int stride = Math.max(1, rows.size() / PIDS_SEARCHED);
    for (int i = stride; i < rows.size() && !found.containsAll(wanted); i += stride) {
      int pid = rows.get(i).pid();
      try (TodFile file = new TodFile(list.locate(rows.get(i)), scratch)) {
        found.addAll(file.reading("PID " + pid, () -> BandHeader.heldDetectors(file, pid)));
      }
    }
    return new StoredDetectors(List.copyOf(found), false);
  }
}
