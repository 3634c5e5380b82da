package org.gainsmith.run.sizing;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.cfg.EnumFeature;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * One benchmark's figures.
 *
 * @param format the version of the JSON form
 * @param crowded whether ranks had to share cores, so that their wall times mean little
 * @param pids the longest band's, while sampling
 * @param groupSize ranks that shared a detector's solve
 * @param latencySeconds time of one small message; 0 on one rank, as is {@code bytesPerSecond}
 * @param heapBytes the most that a rank held after the sweeps
 * @param stepSeconds rank 0's time in each step of one sweep
 */
public record BenchResult(
    int format,
    int ranks,
    int threads,
    boolean crowded,
    int detectors,
    int pids,
    int groupSize,
    double latencySeconds,
    double bytesPerSecond,
    long heapBytes,
    Map<String, Phase> phases,
    Map<String, Double> stepSeconds) {
  static final int FORMAT = 1;

  /** One line of JSON. */
  public String json() {
    try {
      return new ObjectMapper()
          .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .configure(EnumFeature.WRITE_ENUMS_TO_LOWERCASE, true)
          .writeValueAsString(this);
    } catch (JsonProcessingException e) {
      throw new IllegalStateException(e);
    }
  }

  /** A table for people. */
  public List<String> lines() {
    List<String> lines = new ArrayList<>();
    lines.add(text("Ranks: %d, threads in each: %d", ranks, threads));
    if (crowded) {
      lines.add("There are more ranks than cores: trust the counts and CPU times only.");
    }
    if (ranks > 1) {
      lines.add(
          text("Messages: %.0f us each, %.0f MB/s", latencySeconds * 1e6, bytesPerSecond / 1e6));
    }
    lines.add(
        "Phase           Units    Seconds      CPU s  ms per unit  Waiting   Messages        Bytes");
    phases.forEach(
        (name, phase) ->
            lines.add(
                text(
                    "%-12s %8d %10.3f %10.2f %12.3f %7.0f%% %10d %12d",
                    name,
                    phase.units(),
                    phase.seconds(),
                    phase.cpuSeconds(),
                    1e3 * phase.seconds() / phase.units(),
                    100 * (1 - phase.computeSeconds() / phase.seconds()),
                    phase.total().messages(),
                    phase.total().bytes())));
    if (!stepSeconds.isEmpty()) {
      lines.add(
          text(
              "One sweep of %d detectors x %d PIDs, in groups of %d rank(s), with %d MiB of heap:",
              detectors, pids, groupSize, heapBytes >> 20));
      stepSeconds.forEach(
          (step, seconds) -> lines.add(text("  %-16s %9.3f ms", step, seconds * 1e3)));
    }
    return lines;
  }

  private static String text(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }
}
