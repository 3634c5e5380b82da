package org.gainsmith.run.doctor;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * What Linux says of the node and of this process's place on it.
 *
 * @param allowedCores the cores that this process may run on, as bits; zero if unknown
 * @param memoryBytes zero if unknown
 */
record Machine(String host, BigInteger allowedCores, long memoryBytes) {
  static Machine here() {
    return new Machine(
        line("/proc/sys/kernel/hostname", "").orElse("unknown"),
        new BigInteger(line("/proc/self/status", "Cpus_allowed:").orElse("0").replace(",", ""), 16),
        1024 * Long.parseLong(line("/proc/meminfo", "MemTotal:").orElse("0").replace(" kB", "")));
  }

  /** The rest of the file's first line that starts so. */
  private static Optional<String> line(String file, String start) {
    try {
      return Files.readAllLines(Path.of(file)).stream()
          .filter(line -> line.startsWith(start))
          .map(line -> line.substring(start.length()).strip())
          .findFirst();
    } catch (IOException notLinux) {
      return Optional.empty();
    }
  }
}
