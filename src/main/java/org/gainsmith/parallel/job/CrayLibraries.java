package org.gainsmith.parallel.job;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Finds HPE Cray's MPICH, whose file is named after a compiler, as libmpi_gnu_123.so.12 is. */
final class CrayLibraries {
  private static final String NAME = "libmpi_(gnu|cray|intel|nvidia|aocc|amd)(_\\d+)?\\.so\\.12";

  private CrayLibraries() {}

  /** The paths of those in the folders that the loaded modules name, the MPI module's first. */
  static List<String> find(Map<String, String> environment) {
    List<String> folders = new ArrayList<>();
    for (String variable : List.of("CRAY_MPICH_DIR", "MPICH_DIR")) {
      if (!environment.getOrDefault(variable, "").isEmpty()) {
        folders.add(environment.get(variable) + "/lib");
      }
    }
    for (String variable : List.of("CRAY_LD_LIBRARY_PATH", "LD_LIBRARY_PATH")) {
      folders.addAll(List.of(environment.getOrDefault(variable, "").split(":", -1)));
    }
    return folders.stream().flatMap(CrayLibraries::within).distinct().toList();
  }

  private static Stream<String> within(String folder) {
    File[] files = new File(folder).listFiles((parent, name) -> name.matches(NAME));
    return files == null ? Stream.empty() : Stream.of(files).map(File::getAbsolutePath).sorted();
  }
}
