package org.gainsmith.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import org.gainsmith.chain.Results;
import org.gainsmith.chain.Series;
import org.gainsmith.chain.store.DetectorInfo;
import org.gainsmith.reduction.DetectorGrams;
import org.gainsmith.reduction.PidStatus;
import org.gainsmith.report.plot.Plot;
import org.gainsmith.sampler.ArrayNames;

/** Goodness of fit, the noise parameters, and the PIDs that were rejected. */
final class QualitySection {
  private static final List<Note> NOISE =
      List.of(
          new Note(DetectorGrams.NOISE_SIGMA, "White noise", "data units"),
          new Note(DetectorGrams.NOISE_KNEE_HZ, "Knee frequency", "Hz"),
          new Note(DetectorGrams.NOISE_ALPHA, "Noise slope", "α"));

  private record Note(String array, String title, String unit) {}

  private QualitySection() {}

  static void add(Page page, Results results, Detail detail) {
    for (Series chiSquare : results.series(ArrayNames.REDUCED_CHI_SQUARE)) {
      page.paragraph(
          "χ² per degree of freedom is %s over all accepted data. rejections.csv lists each rejected PID."
              .formatted(Numbers.significant(chiSquare.estimate().mean(), 5)));
    }
    page.add(rejections(results));
    List<DetectorInfo> detectors = detail.inFull(page, results);
    for (DetectorInfo detector : detectors) {
      List<Plot> plots = plots(results, detector, detail);
      if (!plots.isEmpty()) {
        page.folded(detector.label(), detector.equals(detectors.get(0)), () -> page.grid(plots));
      }
    }
  }

  private static HtmlTable rejections(Results results) {
    List<DetectorInfo> detectors = results.run().description().detectors();
    List<Map<PidStatus, Integer>> counts = detectors.stream().map(results::statusCounts).toList();
    Set<PidStatus> seen = EnumSet.of(PidStatus.ACCEPTED);
    counts.forEach(count -> seen.addAll(count.keySet()));
    List<String> headings = new ArrayList<>(List.of("Detector", "Listed PIDs"));
    seen.forEach(
        s -> headings.add(Character.toUpperCase(s.reason().charAt(0)) + s.reason().substring(1)));
    HtmlTable table = new HtmlTable(headings);
    for (DetectorInfo detector : detectors) {
      int listed = detector.band().pids().length;
      boolean used = results.gains(detector.number()).isPresent();
      table.row(detector.label() + (used ? "" : " (left out)"), Numbers.count(listed));
      for (PidStatus status : seen) {
        int count = counts.get(detector.number()).getOrDefault(status, 0);
        table.cell(Numbers.count(count), status != PidStatus.ACCEPTED && count > listed / 10);
      }
    }
    return table;
  }

  private static List<Plot> plots(Results results, DetectorInfo detector, Detail detail) {
    List<Plot> plots = new ArrayList<>();
    double[] chiSquare = results.run().setup(detector, DetectorGrams.CHI_SQUARE);
    if (chiSquare.length > 0) {
      plots.add(chiSquare(results, detector, chiSquare, detail.wide(detector.band())));
    }
    Bins bins = detail.narrow(detector.band());
    for (Note note : NOISE) {
      double[] values = results.run().setup(detector, note.array());
      if (values.length > 0) {
        double[] means = bins.mean(accepted(results, detector, values));
        plots.add(bins.plot(note.title(), note.unit()).dots(bins.centres(), means, Plot.colour(0)));
      }
    }
    return plots;
  }

  private static Plot chiSquare(
      Results results, DetectorInfo detector, double[] values, Bins bins) {
    IntToDoubleFunction accepted = accepted(results, detector, values);
    double[] x = bins.centres();
    double[] low = bins.min(accepted);
    double[] high = bins.max(accepted);
    Plot plot = bins.plot("χ² of each PID", "(χ² − n)/√(2n)").wide(170);
    plot.rangeOf(low, high, new double[] {-3, 3}).horizontalMark(0, Plot.GREY);
    if (bins.size() > 1) {
      plot.band(x, low, high, Plot.colour(0)).named("range in the bin");
    }
    plot.dots(x, bins.mean(accepted), Plot.colour(0)).named("accepted");
    double[] rejected =
        bins.mean(
            q -> results.status(detector, bins.firstPid() + q) == PidStatus.CHI_SQUARE ? 1 : 0);
    return Arrays.stream(rejected).anyMatch(fraction -> fraction > 0)
        ? plot.rug(x, rejected, Plot.RED).named("rejected for χ²")
        : plot;
  }

  private static IntToDoubleFunction accepted(
      Results results, DetectorInfo detector, double[] values) {
    return q -> results.accepted(detector, detector.band().firstPid() + q) ? values[q] : Double.NaN;
  }
}
