package org.gainsmith.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.gainsmith.chain.GainFindings;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.Series;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.sampler.ArrayNames;

/** What the power law does not describe: white scatter, periods, excursions and possible jumps. */
final class FindingsTable {
  /** For each detector and kind; summary.json has them all. */
  private static final int MAX_ROWS = 12;

  /** A floor is shown if its mean is this many σ above zero. */
  private static final double CLEAR_SIGMAS = 2;

  private record Row(String found, String where, String size) {}

  private FindingsTable() {}

  /** Adds nothing if there is nothing to show. */
  static void add(Page page, Results results) {
    HtmlTable table = new HtmlTable("Detector", "Found", "Where", "Size in %");
    boolean any = false;
    for (DetectorInfo detector : results.run().description().detectors()) {
      for (Row row : rows(results, detector)) {
        table.row(detector.label(), row.found, row.where, row.size);
        any = true;
      }
    }
    if (any) {
      page.paragraph(
          "The gains and their error bars also follow these, which no power law describes.");
      page.add(table);
    }
  }

  private static List<Row> rows(Results results, DetectorInfo detector) {
    GainFindings findings = results.findings(detector);
    List<Row> rows = new ArrayList<>();
    results
        .series(ArrayNames.PRIOR_WHITE, detector)
        .map(Series::estimate)
        .filter(white -> white.mean() > CLEAR_SIGMAS * white.sigma())
        .ifPresent(white -> rows.add(new Row("White scatter (rms)", "Every PID", percent(white))));
    addFew(
        rows,
        findings.periods(),
        period ->
            new Row(
                "Periodic gain (rms)",
                "Every " + Numbers.fixed(period.pids(), 2) + " PIDs",
                percent(period.rms())));
    addFew(
        rows,
        findings.excursions(),
        range -> new Row("Excursion", "PIDs " + range.firstPid() + " to " + range.lastPid(), ""));
    addFew(
        rows,
        findings.possibleJumps(),
        jump ->
            new Row(
                "Jump, with probability " + Numbers.fixed(jump.probability(), 2),
                "PID " + jump.pid(),
                percent(jump.size())));
    return rows;
  }

  private static <T> void addFew(List<Row> rows, List<T> all, Function<T, Row> row) {
    all.stream().limit(MAX_ROWS).map(row).forEach(rows::add);
    if (all.size() > MAX_ROWS) {
      rows.add(new Row((all.size() - MAX_ROWS) + " more of these", "See summary.json", ""));
    }
  }

  private static String percent(Estimate estimate) {
    return Numbers.withError(estimate, 100);
  }
}
