package org.gainsmith.report;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import org.gainsmith.chain.Results;
import org.gainsmith.checks.Check;
import org.gainsmith.checks.Check.Chart;
import org.gainsmith.checks.Check.Region;
import org.gainsmith.report.plot.Plot;

/** The checks on the fit: what each found, and its plots. */
final class ChecksSection {
  private static final int FEW_POINTS = 30;

  private ChecksSection() {}

  static void add(Page page, Results results) {
    List<Check> checks = results.checks().all();
    page.paragraph(
        "χ² does not see what biases the gains, so these checks test what resembles the signal. Points in the shaded regions pass.");
    HtmlTable table = new HtmlTable("Check", "Band", "Result", "Finding").prose();
    for (Check check : checks) {
      table.row(check.kind().subject(), check.band().isEmpty() ? "all" : check.band());
      table.cell(check.status().name().toLowerCase(Locale.ROOT).replace('_', ' '), check.failed());
      table.cell((check.finding() + " " + check.remedy()).strip());
    }
    page.add(table);
    boolean severalBands = results.run().description().bands().size() > 1;
    page.grid(
        checks.stream()
            .flatMap(
                check -> check.charts().stream().map(chart -> plot(check, chart, severalBands)))
            .toList());
  }

  private static Plot plot(Check check, Chart chart, boolean namesBand) {
    String band = namesBand && !check.band().isEmpty() ? check.band() + ": " : "";
    Plot plot = new Plot(band + chart.title(), chart.xLabel(), chart.yLabel());
    UnaryOperator<double[]> scale =
        chart.logarithmic()
            ? values -> Arrays.stream(values).map(Math::log10).toArray()
            : values -> values;
    Region allowed = chart.allowed();
    Plot shaded =
        (chart.logarithmic() ? plot.logarithmic() : plot)
            .band(
                scale.apply(allowed.x()),
                scale.apply(allowed.low()),
                scale.apply(allowed.high()),
                Plot.GREY);
    double[] x = scale.apply(chart.x());
    double[] y = scale.apply(chart.y());
    String colour = check.failed() ? Plot.RED : Plot.colour(0);
    return x.length <= FEW_POINTS ? shaded.discs(x, y, colour) : shaded.dots(x, y, colour);
  }
}
