package org.gainsmith.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.gainsmith.chain.GainPosterior;
import org.gainsmith.chain.GainPosterior.ChainMean;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.RunningMean;
import org.gainsmith.chain.Series;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.chain.store.StoredRun;
import org.gainsmith.diagnostics.Estimate;
import org.gainsmith.report.plot.Plot;
import org.gainsmith.sampler.ArrayNames;

/** Traces, autocorrelations, and differences between chains and between samples. */
final class ConvergenceSection {
  /** Points in one plot of traces, shared among its chains. */
  private static final int TRACE_POINTS = 1000;

  private static final int MAX_GLOBALS = 60;

  private ConvergenceSection() {}

  static void add(Page page, Results results, Detail detail) {
    StoredRun run = results.run();
    page.paragraph(
        "Sound traces overlap and do not wander, and their autocorrelation falls to zero within a"
            + " few lags. The burn-in is shaded; its first samples may lie off the scale."
            + (run.chains() > Plot.COLOURS ? " The first six chains are drawn." : ""));
    List<Plot> headline = new ArrayList<>();
    List<Plot> others = new ArrayList<>();
    for (Global global : Global.of(results)) {
      Series series = global.series();
      if (!series.estimate().isConstant()) {
        Plot trace =
            trace(run, global.name(), global.unit(), series, value -> global.scale() * value);
        if (global.headline()) {
          headline.add(trace);
          headline.add(runningMean(run, global));
          headline.add(
              autocorrelation(
                  "Autocorrelation, " + global.name(), List.of(global.name()), List.of(series)));
        } else if (others.size() < MAX_GLOBALS) {
          others.add(trace);
        }
      }
    }
    page.grid(headline);
    for (Series accepted : results.series(ArrayNames.RIDGE_ACCEPTED)) {
      String percent = Numbers.fixed(100 * accepted.estimate().mean(), 1);
      page.paragraph("The ridge move was accepted in " + percent + " % of the draws.");
    }
    if (!others.isEmpty()) {
      page.folded("Dipole direction and amplitudes", false, () -> page.grid(others));
    }
    List<DetectorInfo> detectors = detail.inFull(page, results);
    for (DetectorInfo detector : detectors) {
      List<Plot> plots = plots(results, detector, detail.wide(detector.band()));
      page.folded(detector.label(), detector.equals(detectors.get(0)), () -> page.grid(plots));
    }
  }

  private static List<Plot> plots(Results results, DetectorInfo detector, Bins bins) {
    StoredRun run = results.run();
    GainPosterior gains = results.gains(detector.number()).orElseThrow();
    Series mean = results.series(ArrayNames.MEAN_GAIN, detector).orElseThrow();
    Series probe = gains.probes().get(gains.probes().size() / 2);
    List<String> names = new ArrayList<>(List.of("mean"));
    List<Series> series = new ArrayList<>(List.of(mean));
    gains.probes().forEach(each -> names.add("PID " + each.label()));
    series.addAll(gains.probes());
    List<Plot> plots = new ArrayList<>();
    plots.add(trace(run, "Mean gain", Global.GAIN_UNIT, mean, gain -> gain));
    plots.add(trace(run, "Gain at PID " + probe.label(), Global.GAIN_UNIT, probe, gain -> gain));
    plots.add(autocorrelation("Autocorrelation", names, series));
    double[] x = bins.centres();
    double[] last = gains.last();
    plots.add(
        bins.plot("The last sample against earlier ones", "difference, %")
            .wide(170)
            .trace(x, bins.pick(q -> 100 * (1 - gains.previous()[q] / last[q])), Plot.colour(0))
            .named("the one before")
            .trace(x, bins.pick(q -> 100 * (1 - gains.first()[q] / last[q])), Plot.colour(1))
            .named("the first sample"));
    if (gains.chainMeans().size() > 1) {
      Plot chains = bins.plot("Differences between chains", "chain − all, in σ").wide(170);
      for (ChainMean chain : gains.chainMeans()) {
        double[] y = bins.pick(q -> chain.offsetFromMean()[q] / gains.sigma()[q]);
        chains.trace(x, y, Plot.colour(chain.chain()));
        chains.named("chain " + run.chainNumber(chain.chain()));
      }
      plots.add(chains);
    }
    return plots;
  }

  /** Each chain's samples of one number, as {@code shown} converts them. */
  static Plot trace(
      StoredRun run, String title, String unit, Series series, DoubleUnaryOperator shown) {
    Plot plot = new Plot(title, "sample", unit);
    int chains = Math.min(run.chains(), Plot.COLOURS);
    int thinning = (chains * longest(series) + TRACE_POINTS - 1) / TRACE_POINTS;
    int step = thinning * series.stride();
    double[][] values = new double[chains][];
    for (int c = 0; c < chains; c++) {
      double[] trace = series.traces()[c];
      values[c] = new double[(trace.length + thinning - 1) / thinning];
      Arrays.setAll(values[c], i -> shown.applyAsDouble(trace[i * thinning]));
      int from = Math.min(values[c].length, run.skipped() / 2 / step);
      plot.rangeOf(Arrays.copyOfRange(values[c], from, values[c].length));
    }
    plot.spans(List.<double[]>of(new double[] {0, run.skipped()}), Plot.GREY).tabledAs("burn-in");
    for (int c = 0; c < chains; c++) {
      plot.trace(steps(values[c].length, 1, step), values[c], Plot.colour(c))
          .tabledAs("chain " + run.chainNumber(c));
    }
    return plot;
  }

  /** How each chain's mean settles, against the posterior's width. */
  private static Plot runningMean(StoredRun run, Global global) {
    Series series = global.series();
    Plot plot = new Plot("Running mean, " + global.name(), "sample", "from the mean, in σ");
    plot.rangeOf(new double[] {-1, 1}).horizontalMark(0, Plot.GREY);
    Estimate estimate = series.estimate();
    for (int c = 0; c < Math.min(run.chains(), Plot.COLOURS); c++) {
      RunningMean running = series.runningMeans().get(c);
      double[] samples =
          Arrays.stream(running.draws()).mapToDouble(n -> run.skipped() + n).toArray();
      double[] means =
          Arrays.stream(running.means())
              .map(mean -> (mean - estimate.mean()) / estimate.sigma())
              .toArray();
      plot.rangeOf(Arrays.copyOfRange(means, means.length / 2, means.length));
      plot.line(samples, means, Plot.colour(c));
      plot.named("chain " + run.chainNumber(c));
    }
    return plot;
  }

  private static Plot autocorrelation(String title, List<String> names, List<Series> series) {
    double tau =
        series.stream().mapToDouble(s -> s.estimate().tau()).filter(t -> t > 0).max().orElse(0);
    Plot plot = new Plot(title, "lag", "").rangeOf(new double[] {-0.15, 1});
    plot.horizontalMark(0, Plot.GREY);
    for (int i = 0; i < series.size(); i++) {
      double[] rho = series.get(i).autocorrelation();
      int lags = (int) Math.min(rho.length, Math.max(21, 5 * tau));
      plot.line(steps(lags, 0, 1), Arrays.copyOf(rho, lags), Plot.colour(i));
      plot.named(
          series.size() == 1
              ? "τ = " + Numbers.fixed(series.get(0).estimate().tau(), 1)
              : names.get(i));
    }
    return plot;
  }

  private static int longest(Series series) {
    return Arrays.stream(series.traces()).mapToInt(trace -> trace.length).max().orElseThrow();
  }

  private static double[] steps(int count, int first, int step) {
    return IntStream.range(0, count).mapToDouble(i -> first + (double) i * step).toArray();
  }
}
