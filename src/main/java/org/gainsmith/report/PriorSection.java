package org.gainsmith.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.Series;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.numerics.CosineTransform;
import org.gainsmith.report.plot.Plot;
import org.gainsmith.sampler.ArrayNames;

/** The prior on each detector's drift, where the run learnt it. */
final class PriorSection {
  private PriorSection() {}

  static void add(Page page, Results results, Detail detail) {
    StoredRun run = results.run();
    FindingsTable.add(page, results);
    if (results.series(ArrayNames.PRIOR_SIGMA0).isEmpty()) {
      page.paragraph("This run did not learn its prior; the settings below give what it used.");
      return;
    }
    page.paragraph(
        "The learnt power law of the fractional drift is σ0² f^α, with f in cycles per PID. The data"
            + " fix it only at low frequencies, so σ0 and α trade against each other.");
    HtmlTable table = new HtmlTable("Detector", "Median σ0", "R-hat", "ESS", "α", "R-hat", "ESS");
    for (DetectorInfo detector : run.description().detectors()) {
      Optional<Series> sigma0 = results.series(ArrayNames.PRIOR_SIGMA0, detector);
      Optional<Series> alpha = results.series(ArrayNames.PRIOR_ALPHA, detector);
      if (sigma0.isPresent() && alpha.isPresent()) {
        table.row(detector.label(), Numbers.significant(sigma0.get().median(), 2));
        addMixing(table, sigma0.get().estimate());
        table.cell(Numbers.withError(alpha.get().estimate(), 1));
        addMixing(table, alpha.get().estimate());
      }
    }
    page.add(table);
    List<DetectorInfo> detectors = detail.inFull(page, results);
    for (DetectorInfo detector : detectors) {
      Series sigma0 = results.series(ArrayNames.PRIOR_SIGMA0, detector).orElseThrow();
      Series alpha = results.series(ArrayNames.PRIOR_ALPHA, detector).orElseThrow();
      List<Plot> plots =
          List.of(
              spectrum(results, detector, sigma0.median(), alpha.median()),
              ConvergenceSection.trace(run, "σ0", "log₁₀ σ0", sigma0, Math::log10),
              ConvergenceSection.trace(run, "α", "α", alpha, value -> value));
      page.folded(detector.label(), detector.equals(detectors.get(0)), () -> page.grid(plots));
    }
  }

  private static void addMixing(HtmlTable table, Estimate estimate) {
    table.cell(Numbers.fixed(estimate.rhat(), 3), estimate.rhat() > 1.1);
    table.cell(Numbers.fixed(estimate.ess(), 0));
  }

  /** The prior beside the posterior mean's power, which leaves it where the data stop telling. */
  private static Plot spectrum(
      Results results, DetectorInfo detector, double sigma0, double alpha) {
    double[] gain = results.gains(detector.number()).orElseThrow().mean();
    double meanGain =
        results.series(ArrayNames.MEAN_GAIN, detector).orElseThrow().estimate().mean();
    int n = gain.length;
    double[] drift = Arrays.stream(gain).map(value -> value / meanGain).toArray();
    for (Results.Jump jump : results.jumps(detector)) {
      for (int q = jump.pid() - detector.band().firstPid(); q < n; q++) {
        drift[q] -= jump.size().mean();
      }
    }
    double[] modes = new CosineTransform(n).forward(drift);
    List<double[]> points = new ArrayList<>();
    for (int from = 1, to = 2; from < n; from = to, to = Math.min(n, to + 1 + to / 4)) {
      double power = Arrays.stream(modes, from, to).map(m -> m * m).average().orElseThrow();
      points.add(new double[] {Math.log10((from + to - 1) / (4.0 * n)), Math.log10(power)});
    }
    double[] x = points.stream().mapToDouble(point -> point[0]).toArray();
    return new Plot("Spectrum", "cycles per PID", "power")
        .logarithmic()
        .line(
            x,
            DoubleStream.of(x).map(f -> 2 * Math.log10(sigma0) + alpha * f).toArray(),
            Plot.colour(1))
        .named("prior's power law")
        .dots(x, points.stream().mapToDouble(point -> point[1]).toArray(), Plot.colour(0))
        .named("mean drift, less jumps");
  }
}
