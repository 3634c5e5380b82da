package org.gainsmith.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.gainsmith.chain.Marginal;
import org.gainsmith.chain.Marginal.Interval;
import org.gainsmith.chain.PosteriorDraws;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.Series;
import org.gainsmith.chain.store.BandInfo;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.report.plot.CorrelationMatrix;
import org.gainsmith.report.plot.Plot;
import org.gainsmith.sampler.ArrayNames;

/** The posterior's shape: histograms with their intervals, and what is correlated with what. */
final class PosteriorSection {
  private static final int MIN_DRAWS = 10;
  private static final int MAX_DOTS = 1000;
  private static final int MAX_FOLDED_HISTOGRAMS = 60;
  private static final int MAX_MATRIX_ROWS = 48;

  private PosteriorSection() {}

  static void add(Page page, Results results) {
    if (results.run().kept() < MIN_DRAWS) {
      page.paragraph("There are too few draws to show the posterior's shape.");
      return;
    }
    List<Global> globals =
        Global.of(results).stream().filter(global -> global.series().varies()).toList();
    page.paragraph(
        "Each histogram holds all kept draws. The intervals are central: as many draws lie below them as above.");
    List<Plot> headline = new ArrayList<>();
    globals.stream()
        .filter(Global::headline)
        .map(PosteriorSection::histogram)
        .forEach(headline::add);
    headline.addAll(againstDipole(results));
    page.grid(headline);
    page.add(intervals(globals));
    addFolded(
        page, "Other quantities", globals.stream().filter(global -> !global.headline()).toList());
    List<DetectorInfo> used =
        results.run().description().detectors().stream()
            .filter(d -> results.series(ArrayNames.MEAN_GAIN, d).filter(Series::varies).isPresent())
            .toList();
    addFolded(page, "Mean gains", used.stream().map(d -> meanGain(results, d)).toList());
    if (used.size() > 1) {
      addCorrelations(page, results.run(), used);
    }
  }

  private static Global meanGain(Results results, DetectorInfo detector) {
    Series series = results.series(ArrayNames.MEAN_GAIN, detector).orElseThrow();
    return new Global(detector.label(), Global.GAIN_UNIT, 1, series, false);
  }

  private static void addFolded(Page page, String summary, List<Global> numbers) {
    List<Plot> plots =
        numbers.stream().limit(MAX_FOLDED_HISTOGRAMS).map(PosteriorSection::histogram).toList();
    if (!plots.isEmpty()) {
      page.folded(summary, false, () -> page.grid(plots));
    }
  }

  private static Plot histogram(Global number) {
    Marginal marginal = number.series().marginal();
    double scale = number.scale();
    double[] edges = Arrays.stream(marginal.edges()).map(edge -> scale * edge).toArray();
    return new Plot(number.name(), number.unit().isEmpty() ? "value" : number.unit(), "draws")
        .continuous()
        .spans(span(marginal.within95(), scale), Plot.GREY)
        .named("95 %")
        .spans(span(marginal.within68(), scale), Plot.colour(0))
        .named("68 %")
        .histogram(edges, marginal.counts(), Plot.colour(0))
        .tabledAs("histogram");
  }

  private static List<double[]> span(Interval interval, double scale) {
    return List.<double[]>of(new double[] {scale * interval.low(), scale * interval.high()});
  }

  private static HtmlTable intervals(List<Global> globals) {
    HtmlTable table = new HtmlTable("Quantity", "Median", "68 %", "95 %", "Unit");
    for (Global global : globals) {
      Series series = global.series();
      DoubleFunction<String> text =
          value ->
              Numbers.toError(global.scale() * value, global.scale() * series.estimate().sigma());
      table.row(global.name(), text.apply(series.median()));
      for (Interval interval :
          List.of(series.marginal().within68(), series.marginal().within95())) {
        table.cell(text.apply(interval.low()) + " to " + text.apply(interval.high()));
      }
      table.cell(global.unit());
    }
    return table;
  }

  /** The data fix g0 times the Solar dipole far better than either, so the draws lie on a ridge. */
  private static List<Plot> againstDipole(Results results) {
    if (results.dipole().filter(dipole -> dipole.amplitudeMicroK().varies()).isEmpty()) {
      return List.of();
    }
    PosteriorDraws draws = results.draws();
    double[][] dipole = draws.dipoleAmplitudeMicroK().orElseThrow();
    int thinning = (int) ((results.run().kept() + MAX_DOTS - 1) / MAX_DOTS);
    List<BandInfo> bands = results.run().description().bands();
    List<Plot> plots = new ArrayList<>();
    for (int b = 0; b < bands.size(); b++) {
      double[][] g0 = draws.g0(b);
      String correlation = Numbers.fixed(correlation(joined(dipole, 0), joined(g0, 0)), 3);
      plots.add(
          new Plot(
                  "g0 against the Solar dipole, band " + bands.get(b).name(),
                  "Solar dipole, µK",
                  "g0, " + Global.GAIN_UNIT)
              .continuous()
              .dots(
                  thinned(joined(dipole, 0), thinning),
                  thinned(joined(g0, 0), thinning),
                  Plot.colour(0))
              .named("correlation " + correlation));
    }
    return plots;
  }

  private static void addCorrelations(Page page, StoredRun run, List<DetectorInfo> used) {
    List<DetectorInfo> shown = used.stream().limit(MAX_MATRIX_ROWS).toList();
    double[][][] meanGains =
        run.read(run.description().quantity(ArrayNames.MEAN_GAIN).orElseThrow());
    double[][][] g0s = run.read(run.description().quantity(ArrayNames.G0).orElseThrow());
    List<double[]> total = new ArrayList<>();
    List<double[]> relative = new ArrayList<>();
    for (DetectorInfo detector : shown) {
      double[] gain = joined(meanGains[detector.number()], run.skipped());
      double[] g0 = joined(g0s[run.description().bands().indexOf(detector.band())], run.skipped());
      total.add(gain);
      relative.add(IntStream.range(0, gain.length).mapToDouble(i -> gain[i] / g0[i] - 1).toArray());
    }
    page.heading("Correlation between detectors");
    page.paragraph(
        "All mean gains share the error of g0. The relative gains Δg/g0 are free of it, but add up to zero in each band."
            + (shown.size() < used.size()
                ? " The first " + shown.size() + " detectors are shown."
                : ""));
    List<String> names = shown.stream().map(DetectorInfo::label).toList();
    page.pairs(
        List.of(
            new CorrelationMatrix("Correlation of the mean gains", names, correlations(total)),
            new CorrelationMatrix(
                "Correlation of the relative gains", names, correlations(relative))));
  }

  private static double[][] correlations(List<double[]> draws) {
    return draws.stream()
        .map(row -> draws.stream().mapToDouble(column -> correlation(row, column)).toArray())
        .toArray(double[][]::new);
  }

  /** NaN if either is fixed, as the relative gain of a band's only detector is. */
  private static double correlation(double[] a, double[] b) {
    return new PearsonsCorrelation().correlation(a, b);
  }

  /** All chains' samples after the first {@code skipped} of each. */
  private static double[] joined(double[][] chains, int skipped) {
    return Arrays.stream(chains)
        .flatMapToDouble(chain -> Arrays.stream(chain).skip(skipped))
        .toArray();
  }

  private static double[] thinned(double[] draws, int thinning) {
    return IntStream.range(0, draws.length)
        .filter(i -> i % thinning == 0)
        .mapToDouble(i -> draws[i])
        .toArray();
  }
}
