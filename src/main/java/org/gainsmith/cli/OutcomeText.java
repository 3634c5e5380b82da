package org.gainsmith.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.Series;
import org.gainsmith.chain.Verdict;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.OutputFolder;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.run.Outcome;
import org.gainsmith.sampler.ArrayNames;

/** The few lines that end a run on the console. */
final class OutcomeText {
  private static final int MAX_JUMPS_SHOWN = 8;

  private OutcomeText() {}

  static List<String> lines(Outcome outcome, boolean overwrite) {
    Path folder = outcome.folder().toAbsolutePath().normalize();
    if (outcome.results().isEmpty()) {
      return List.of(
          "Stopped early, with a checkpoint in " + folder,
          "Run the same command" + (overwrite ? " without --overwrite" : "") + " to resume.");
    }
    List<String> lines = new ArrayList<>(posterior(outcome.results().get()));
    if (overwrite && !outcome.results().get().verdict().converged()) {
      lines.add("  Leave out --overwrite when you do, or these samples are discarded.");
    }
    lines.addAll(whereabouts(folder));
    return lines;
  }

  static List<String> posterior(Results results) {
    List<String> lines = new ArrayList<>(List.of(""));
    List<BandInfo> bands = results.run().description().bands();
    for (int b = 0; b < bands.size(); b++) {
      lines.add(estimate("g0 of band " + bands.get(b).name(), results.g0(b), "data units/K"));
    }
    results.dipoleAmplitudeMicroK().ifPresent(d -> lines.add(estimate("Solar dipole", d, "µK")));
    results.dipoleCaveat().ifPresent(caveat -> lines.add("  " + caveat));
    lines.addAll(timeLags(results));
    lines.addAll(jumps(results));
    lines.addAll(FindingsText.lines(results));
    Verdict verdict = results.verdict();
    lines.add("");
    lines.add(verdict.headline() + ".");
    verdict.advice().forEach(advice -> lines.add("  " + advice));
    return lines;
  }

  static List<String> whereabouts(Path folder) {
    OutputFolder files = new OutputFolder(folder);
    List<String> lines =
        new ArrayList<>(
            List.of(
                "",
                "Results are in " + folder,
                "  " + files.report().getFileName() + "    the run at a glance",
                "  "
                    + files.gains().getFileName()
                    + "      gain and error bar of each detector and PID",
                "  "
                    + files.summary().getFileName()
                    + "   g0, the Solar dipole and the diagnostics"));
    if (!files.mapFiles().isEmpty()) {
      lines.add(
          "  " + files.maps().getFileName() + "/          HEALPix maps of the calibrated data");
    }
    return lines;
  }

  private static List<String> timeLags(Results results) {
    List<String> lines = new ArrayList<>();
    for (DetectorInfo detector : results.run().description().detectors()) {
      results
          .series(ArrayNames.TIME_LAG, detector)
          .map(Series::estimate)
          .ifPresent(
              lag ->
                  lines.add(
                      String.format(
                          Locale.ROOT,
                          "%-16s %+.2f ± %.2f ms",
                          "Lag of " + detector.name(),
                          1e3 * lag.mean(),
                          1e3 * lag.sigma())));
    }
    return lines.size() > MAX_JUMPS_SHOWN
        ? List.of(lines.size() + " time lags; see the report")
        : lines;
  }

  private static List<String> jumps(Results results) {
    List<String> lines = new ArrayList<>();
    for (DetectorInfo detector : results.run().description().detectors()) {
      for (Results.Jump jump : results.jumps(detector)) {
        lines.add(
            String.format(
                Locale.ROOT,
                "%-16s %+.3f ± %.3f %% at PID %d",
                "Jump in " + detector.name(),
                100 * jump.size().mean(),
                100 * jump.size().sigma(),
                jump.pid()));
      }
    }
    return lines.size() > MAX_JUMPS_SHOWN
        ? List.of(lines.size() + " jumps; see the report")
        : lines;
  }

  private static String estimate(String name, Estimate value, String unit) {
    if (!(value.sigma() > 0)) {
      String why = value.sigma() == 0 ? " (held fixed)" : "";
      return String.format(Locale.ROOT, "%-16s %.6g %s%s", name, value.mean(), unit, why);
    }
    String text = String.format(Locale.ROOT, "%-16s %s %s", name, withError(value), unit);
    return Double.isNaN(value.ess())
        ? text
        : String.format(
            Locale.ROOT, "%s   (ESS %.0f, R-hat %.3f)", text, value.ess(), value.rhat());
  }

  /** Both numbers to the error's second digit. */
  private static String withError(Estimate value) {
    int decimals = Math.max(0, 1 - (int) Math.floor(Math.log10(value.sigma())));
    String number = "%." + decimals + "f";
    return String.format(Locale.ROOT, number + " ± " + number, value.mean(), value.sigma());
  }
}
