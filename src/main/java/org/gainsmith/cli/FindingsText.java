package org.gainsmith.cli;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.gainsmith.chain.GainFindings;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.store.DetectorInfo;

/** The console's lines on possible jumps, excursions and periodic gains. */
final class FindingsText {
  private static final int MAX_SHOWN = 4;

  private FindingsText() {}

  static List<String> lines(Results results) {
    List<String> jumps = new ArrayList<>();
    List<String> excursions = new ArrayList<>();
    List<String> periods = new ArrayList<>();
    for (DetectorInfo detector : results.run().description().detectors()) {
      GainFindings findings = results.findings(detector);
      findings.possibleJumps().forEach(jump -> jumps.add(line(detector, jump)));
      findings.excursions().forEach(excursion -> excursions.add(line(detector, excursion)));
      findings.periods().stream()
          .max(Comparator.comparingDouble(period -> period.rms().mean()))
          .ifPresent(strongest -> periods.add(line(detector, strongest)));
    }
    List<String> lines = new ArrayList<>(few(jumps, "possible jumps"));
    lines.addAll(few(excursions, "excursions"));
    lines.addAll(few(periods, "detectors have periodic gains"));
    return lines;
  }

  private static List<String> few(List<String> lines, String what) {
    return lines.size() > MAX_SHOWN
        ? List.of(lines.size() + " " + what + "; see the report")
        : lines;
  }

  private static String line(DetectorInfo detector, GainFindings.PossibleJump jump) {
    return String.format(
        Locale.ROOT,
        "Possible jump in %s: %+.2f %% at PID %d, with probability %.2f",
        detector.name(),
        100 * jump.size().mean(),
        jump.pid(),
        jump.probability());
  }

  private static String line(DetectorInfo detector, GainFindings.Excursion excursion) {
    String pids =
        excursion.firstPid() == excursion.lastPid()
            ? "PID " + excursion.firstPid()
            : "PIDs " + excursion.firstPid() + " to " + excursion.lastPid();
    return "Excursion in " + detector.name() + ": the gain leaves its trend in " + pids;
  }

  private static String line(DetectorInfo detector, GainFindings.Period period) {
    return String.format(
        Locale.ROOT,
        "Periodic gain in %s: %.3f %% rms, every %.2f PIDs",
        detector.name(),
        100 * period.rms().mean(),
        period.pids());
  }
}
