package org.gainsmith.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gainsmith.chain.GainPosterior;
import org.gainsmith.chain.PidTimes;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.Series;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.diagnostics.Draws;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.report.plot.Plot;
import org.gainsmith.sampler.ArrayNames;

/** Each detector's gain against PID, with its error band, raw estimates, gaps and jumps. */
final class GainSection {
  private final Results results;
  private final DetectorInfo detector;
  private final GainPosterior gains;
  private final Series meanGain;

  private GainSection(Results results, DetectorInfo detector, GainPosterior gains) {
    this.results = results;
    this.detector = detector;
    this.gains = gains;
    this.meanGain = results.series(ArrayNames.MEAN_GAIN, detector).orElseThrow();
  }

  static void add(Page page, Results results, Truth truth, Detail detail) {
    List<String> headings =
        new ArrayList<>(
            List.of("Detector", "Mean gain", "Median σ, %", "Jumps", "Worst R-hat", "Least ESS"));
    if (truth.known()) {
      headings.add("rms (mean − truth)/σ");
    }
    HtmlTable table = new HtmlTable(headings);
    HtmlTable jumps =
        new HtmlTable("Detector", "First PID after the jump", "Size, % of the mean gain");
    List<Plot> plots = new ArrayList<>();
    int jumpCount = 0;
    for (DetectorInfo detector : results.run().description().detectors()) {
      Optional<GainPosterior> gains = results.gains(detector.number());
      if (gains.isEmpty()) {
        table.row(detector.label()).cell("left out", true);
        headings.stream().skip(2).forEach(heading -> table.cell(Numbers.NONE));
        continue;
      }
      GainSection section = new GainSection(results, detector, gains.get());
      section.addRow(table, truth);
      plots.add(section.plot(truth, detail.wide(detector.band())));
      for (Results.Jump jump : results.jumps(detector)) {
        jumps.row(
            detector.label(), String.valueOf(jump.pid()), Numbers.withError(jump.size(), 100));
        jumpCount++;
      }
    }
    page.add(table);
    if (jumpCount > 0) {
      page.folded(Numbers.count(jumpCount, "jump"), jumpCount <= 10, () -> page.add(jumps));
    }
    page.paragraph(
        "Each plot shows the total gain as a departure from the detector's mean. A raw estimate uses"
            + " one PID's data alone; where PIDs are binned, it is the bin's weighted mean.");
    for (PidTimes times : detail.times().values()) {
      times.problem().ifPresent(problem -> page.paragraph("No dates are shown: " + problem + "."));
    }
    page.grid(plots);
  }

  private void addRow(HtmlTable table, Truth truth) {
    int first = detector.band().firstPid();
    double[] sigmas =
        Arrays.stream(detector.band().pids())
            .filter(pid -> results.accepted(detector, pid))
            .mapToDouble(pid -> gains.sigma()[pid - first] / Math.abs(meanGain.estimate().mean()))
            .sorted()
            .toArray();
    List<Estimate> watched =
        Stream.concat(Stream.of(meanGain), gains.probes().stream())
            .map(Series::estimate)
            .filter(estimate -> !Double.isNaN(estimate.ess()))
            .toList();
    table.row(
        detector.label(),
        Numbers.withError(meanGain.estimate(), 1),
        Numbers.significant(100 * Draws.quantile(sigmas, 0.5), 2),
        String.valueOf(results.jumps(detector).size()));
    CalibrationSection.addRhatAndEss(
        table,
        watched.stream().mapToDouble(Estimate::rhat).max().orElse(Double.NaN),
        watched.stream().mapToDouble(Estimate::ess).min().orElse(Double.NaN));
    if (truth.known()) {
      table.cell(Numbers.fixed(truth.rmsPull(detector, gains), 2));
    }
  }

  private Plot plot(Truth truth, Bins bins) {
    double scale = 100 / meanGain.estimate().mean();
    DoubleUnaryOperator percent = gain -> scale * gain - 100;
    double[] x = bins.centres();
    double[] mean = bins.mean(q -> percent.applyAsDouble(gains.mean()[q]));
    double[] sigma = bins.mean(q -> Math.abs(scale) * gains.sigma()[q]);
    double[] used = bins.mean(q -> results.accepted(detector, bins.firstPid() + q) ? 1 : 0);

    double[] rawGain = results.run().setup(detector, ArrayNames.RAW_GAIN);
    double[] rawSigma = results.run().setup(detector, ArrayNames.RAW_SIGMA);
    double[] weight = bins.sum(q -> 1 / (rawSigma[q] * rawSigma[q]));
    double[] weighted = bins.sum(q -> rawGain[q] / (rawSigma[q] * rawSigma[q]));
    double[] raw = bins.each(b -> percent.applyAsDouble(weighted[b] / weight[b]));
    double[] error = bins.each(b -> Math.abs(scale) / Math.sqrt(weight[b]));

    double[] low = bins.each(b -> mean[b] - sigma[b]);
    double[] high = bins.each(b -> mean[b] + sigma[b]);
    double[] trueGain =
        bins.mean(q -> percent.applyAsDouble(truth.gain(detector, bins.firstPid() + q)));
    Plot plot = bins.plot(detector.label(), "gain − mean, %").wide(220);
    plot.rangeOf(
        bins.each(b -> used[b] > 0 ? low[b] : Double.NaN),
        bins.each(b -> used[b] > 0 ? high[b] : Double.NaN),
        bulk(raw),
        trueGain);
    addGaps(plot, bins, used);
    plot.errorBars(
            x, bins.each(b -> raw[b] - error[b]), bins.each(b -> raw[b] + error[b]), Plot.GREY)
        .tabledAs("raw ±1 σ");
    plot.dots(x, raw, Plot.GREY).named("raw");
    plot.band(x, low, high, Plot.colour(0)).named("±1 σ");
    plot.line(x, mean, Plot.colour(0)).named("posterior mean");
    int[] known = IntStream.range(0, x.length).filter(b -> Double.isFinite(trueGain[b])).toArray();
    if (known.length > 0) {
      plot.line(at(x, known), at(trueGain, known), Plot.colour(1)).named("truth");
    }
    double[] jumps = results.jumps(detector).stream().mapToDouble(j -> j.pid() - 0.5).toArray();
    return jumps.length == 0 ? plot : plot.verticalMarks(jumps, Plot.colour(3)).named("jump");
  }

  /** Shades bins with no accepted PID, and ticks those that lack only some. */
  private static void addGaps(Plot plot, Bins bins, double[] used) {
    List<double[]> gaps = new ArrayList<>();
    for (int b = 0; b < used.length; b++) {
      if (used[b] == 0 && b > 0 && used[b - 1] == 0) {
        gaps.get(gaps.size() - 1)[1] = bins.start(b + 1);
      } else if (used[b] == 0) {
        gaps.add(new double[] {bins.start(b), bins.start(b + 1)});
      }
    }
    if (!gaps.isEmpty()) {
      plot.spans(gaps, Plot.GREY).named("gap");
    }
    double[] unused = bins.each(b -> used[b] > 0 ? 1 - used[b] : 0);
    if (Arrays.stream(unused).anyMatch(fraction -> fraction > 0)) {
      plot.rug(bins.centres(), unused, Plot.RED).named("share of PIDs unused");
    }
  }

  /** The range of most values, so that a few wild ones do not flatten the plot. */
  private static double[] bulk(double[] values) {
    double[] sorted = Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
    return sorted.length == 0
        ? sorted
        : new double[] {Draws.quantile(sorted, 0.04), Draws.quantile(sorted, 0.96)};
  }

  private static double[] at(double[] values, int[] indices) {
    return Arrays.stream(indices).mapToDouble(i -> values[i]).toArray();
  }
}
