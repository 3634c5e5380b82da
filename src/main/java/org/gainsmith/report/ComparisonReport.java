package org.gainsmith.report;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gainsmith.chain.compare.Comparison;
import org.gainsmith.chain.compare.Curve;
import org.gainsmith.chain.compare.Difference;
import org.gainsmith.chain.compare.Difference.Summary;
import org.gainsmith.report.plot.Plot;
import org.gainsmith.tod.PidGrid;

/** Shows a comparison of two solutions, as text and as a page with plots. */
public final class ComparisonReport {
  private static final List<String> HEADINGS =
      List.of(
          "Band", "Detector", "PIDs", "Mean, %", "rms, %", "Scatter, %", "Largest, %", "rms, σ");

  private ComparisonReport() {}

  /** The table, in aligned columns. */
  public static String text(Comparison comparison) {
    List<List<String>> rows = new ArrayList<>(List.of(HEADINGS));
    rows.addAll(cells(comparison));
    StringBuilder text = new StringBuilder(String.join("\n", legend(comparison)) + "\n\n");
    for (List<String> row : rows) {
      text.append(
          IntStream.range(0, row.size())
              .mapToObj(column -> padded(row, column, rows))
              .collect(Collectors.joining("  ", "", "\n")));
    }
    comparison.notes().forEach(note -> text.append(note).append('\n'));
    return text.toString();
  }

  private static String padded(List<String> row, int column, List<List<String>> rows) {
    int width = rows.stream().mapToInt(each -> each.get(column).length()).max().orElseThrow();
    String blanks = " ".repeat(width - row.get(column).length());
    return column < 2 ? row.get(column) + blanks : blanks + row.get(column);
  }

  public static void write(Comparison comparison, Path file) {
    Page page = new Page("Gainsmith comparison", String.join(" ", legend(comparison)));
    if (!comparison.notes().isEmpty()) {
      page.notice("notes", "warn", "Notes", comparison.notes());
    }
    page.section(
        "summary",
        "Summary",
        () -> {
          HtmlTable table = new HtmlTable(HEADINGS);
          cells(comparison).forEach(row -> table.row(row.toArray(String[]::new)));
          page.add(table);
          page.paragraph(
              "The mean is a difference in absolute calibration; the scatter is the rms about it."
                  + " σ is A's error bar, or B's where A has none.");
        });
    int points = Detail.pointsFor(comparison.differences().size());
    List<List<Difference>> bands = List.copyOf(comparison.byBand().values());
    for (List<Difference> band : bands) {
      page.section(
          "band-" + bands.indexOf(band),
          ("Band " + band.get(0).band()).strip(),
          () -> band.forEach(difference -> page.grid(plots(difference, points))));
    }
    page.write(file);
  }

  private static List<String> legend(Comparison comparison) {
    return List.of(
        "A is " + comparison.a().path() + ", " + comparison.a().origin() + ".",
        "B is " + comparison.b().path() + ", " + comparison.b().origin() + ".",
        "Differences are 100 (A − B)/B, over the PIDs that both accept.");
  }

  private static List<List<String>> cells(Comparison comparison) {
    List<List<String>> rows = new ArrayList<>();
    for (Comparison.Row row : comparison.rows()) {
      Summary summary = row.summary();
      rows.add(
          List.of(
              row.band(),
              row.detector().isEmpty() ? "(all)" : row.detector(),
              String.valueOf(summary.pids()),
              Numbers.fixed(summary.meanPercent(), 4),
              Numbers.fixed(summary.rmsPercent(), 4),
              Numbers.fixed(summary.scatterPercent(), 4),
              Numbers.fixed(summary.maxAbsPercent(), 4),
              Numbers.fixed(summary.rmsSigma(), 2)));
    }
    return rows;
  }

  private static List<Plot> plots(Difference difference, int points) {
    int[] pids = difference.pids();
    Bins bins = Bins.atMost(points, PidGrid.spanning(pids), Optional.empty());
    double[] x = bins.centres();
    Plot gains = bins.plot(difference.detector(), Global.GAIN_UNIT).wide(200);
    addCurve(gains, bins, difference.b(), Plot.colour(1), "B");
    addCurve(gains, bins, difference.a(), Plot.colour(0), "A");
    IntToDoubleFunction percent = onGrid(bins, pids, difference.percent());
    Plot change = bins.plot(difference.detector() + ": difference", "(A − B)/B, %");
    change.wide(150).horizontalMark(0, Plot.GREY);
    if (bins.size() > 1) {
      change
          .band(x, bins.min(percent), bins.max(percent), Plot.colour(2))
          .named("range in the bin");
    }
    return List.of(gains, change.line(x, bins.mean(percent), Plot.colour(2)));
  }

  private static void addCurve(Plot plot, Bins bins, Curve curve, String colour, String name) {
    double[] x = bins.centres();
    double[] gain = bins.mean(onGrid(bins, curve.pids(), curve.gain()));
    double[] sigma = bins.mean(onGrid(bins, curve.pids(), curve.sigma()));
    plot.band(x, bins.each(b -> gain[b] - sigma[b]), bins.each(b -> gain[b] + sigma[b]), colour);
    plot.line(x, gain, colour).named(name);
  }

  private static IntToDoubleFunction onGrid(Bins bins, int[] pids, double[] values) {
    return q -> {
      int index = Arrays.binarySearch(pids, bins.firstPid() + q);
      return index < 0 ? Double.NaN : values[index];
    };
  }
}
