package org.gainsmith.checks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gainsmith.checks.Check.Chart;
import org.gainsmith.checks.Check.Kind;
import org.gainsmith.checks.Check.Region;
import org.gainsmith.checks.Check.Status;
import org.gainsmith.tod.PidGrid;

/**
 * Looks for changes of gain that the solution does not follow, in each detector and in their mean:
 * single PIDs, power at one period, or excess variance over windows of any length.
 */
final class DriftCheck {
  /** The noise at the spin frequency is not known better than this. */
  private static final double HARMLESS_RATIO = 1.2;

  private static final int CHART_POINTS = 200;
  private static final int PIDS_LISTED = 5;

  private static final String LOOSEN =
      "Let the run learn its prior, or set a looser one under [gain.prior]. With smoother = \"none\" under [gain], each PID keeps its own gain.";

  /**
   * One test of one series.
   *
   * @param severity above 1 it fails
   * @param chiSquare how much of the residual it accounts for, to choose among those that fail
   */
  private record Finding(
      double severity,
      double chiSquare,
      double gainError,
      String text,
      String remedy,
      Chart chart) {}

  private final PidGrid grid;
  private final double noiseRatio;
  private final double falseAlarms;

  private DriftCheck(PidGrid grid, double noiseRatio, double falseAlarms) {
    this.grid = grid;
    this.noiseRatio = noiseRatio;
    this.falseAlarms = falseAlarms;
  }

  /**
   * Makes the check.
   *
   * @param residuals in the order of the band's detectors
   * @param noiseRatio the noise's true variance over its stated one
   */
  static Check of(
      BandFit band, List<GainResiduals> residuals, double noiseRatio, double falseAlarms) {
    String name = band.data().name();
    if (!band.smoothed()) {
      return Check.passed(
          Kind.DRIFTS, name, "Each PID has its own gain, under no prior.", List.of());
    }
    List<GainResiduals> series = new ArrayList<>(residuals);
    List<String> subjects = new ArrayList<>();
    band.detectors().forEach(detector -> subjects.add("detector " + band.name(detector)));
    if (residuals.size() > 1) {
      GainResiduals mean = new GainResiduals(band.data().grid().length());
      residuals.forEach(mean::add);
      series.add(mean);
      subjects.add("the detectors together");
    }
    // Three tests of each series share the false alarms.
    DriftCheck check =
        new DriftCheck(band.data().grid(), noiseRatio, falseAlarms / (3 * series.size()));
    List<Finding> worst =
        IntStream.range(0, series.size())
            .mapToObj(i -> check.test(series.get(i), subjects.get(i)))
            .max(Comparator.comparingDouble(findings -> severest(findings).severity()))
            .orElseThrow();
    List<Chart> charts = worst.stream().map(Finding::chart).toList();
    if (!(severest(worst).severity() > 1)) {
      return Check.passed(Kind.DRIFTS, name, severest(worst).text(), charts);
    }
    Finding cause =
        worst.stream()
            .filter(found -> found.severity() > 1)
            .max(Comparator.comparingDouble(Finding::chiSquare))
            .orElseThrow();
    String finding =
        Check.words(
            "The gains drift in a way that their prior does not describe. %s The solution misses about %s there.",
            cause.text(), Check.percent(cause.gainError()));
    return new Check(
        Kind.DRIFTS, name, Status.FAILED, finding, cause.remedy(), cause.gainError(), charts);
  }

  private static Finding severest(List<Finding> findings) {
    return findings.stream().max(Comparator.comparingDouble(Finding::severity)).orElseThrow();
  }

  private List<Finding> test(GainResiduals series, String subject) {
    return List.of(
        singlePids(series, subject), onePeriod(series, subject), windows(series, subject));
  }

  private Finding singlePids(GainResiduals series, String subject) {
    double[] deviates = series.deviates();
    long used = Math.max(1, Arrays.stream(deviates).filter(value -> value != 0).count());
    double limit = LagCheck.sigmasExceeded(falseAlarms / used) * Math.sqrt(noiseRatio);
    int worst = largest(deviates, 0, deviates.length);
    int[] beyond =
        IntStream.range(0, deviates.length).filter(j -> Math.abs(deviates[j]) > limit).toArray();
    String listed =
        Arrays.stream(beyond)
            .limit(PIDS_LISTED)
            .mapToObj(j -> String.valueOf(grid.pid(j)))
            .collect(Collectors.joining(", "));
    return new Finding(
        Math.abs(deviates[worst]) / limit,
        // A period that stands out in many PIDs is still one period.
        Arrays.stream(beyond).limit(PIDS_LISTED).mapToDouble(j -> deviates[j] * deviates[j]).sum(),
        Math.abs(series.fraction(worst)),
        Check.words(
            "For %s, the gain of PID %d alone is %.1f σ from the solution (limit %.1f).",
            subject, grid.pid(worst), Math.abs(deviates[worst]), limit),
        Check.words(
            "Look at PID%s %s%s: list a step under jumps, and bad data under exclude_pids.",
            beyond.length == 1 ? "" : "s",
            listed,
            beyond.length > PIDS_LISTED ? " and " + (beyond.length - PIDS_LISTED) + " more" : ""),
        peaks("Gains' departures, " + subject, "PID", "σ", deviates, grid::pid, -limit, limit));
  }

  private Finding onePeriod(GainResiduals series, String subject) {
    double[] power = series.periodogram();
    double limit = Math.log(power.length / falseAlarms) * noiseRatio;
    IntToDoubleFunction cyclesPerPid = k -> 0.5 * k / (power.length - 1);
    int peak = largest(power, 1, power.length);
    return new Finding(
        Math.sqrt(power[peak] / limit),
        2 * power[peak],
        Math.sqrt(2 * power[peak] / series.totalWeight()),
        Check.words(
            "For %s, the PIDs' own gains less the solution have a power of %.1f at a period of %.2f PIDs (limit %.1f).",
            subject, power[peak], 1 / cyclesPerPid.applyAsDouble(peak), limit),
        LOOSEN,
        peaks(
            "Periodogram of those departures",
            "cycles per PID",
            "power",
            power,
            cyclesPerPid,
            0,
            limit));
  }

  private Finding windows(GainResiduals series, String subject) {
    WindowTest test =
        WindowTest.of(
            series.byWindowLength(), noiseRatio, HARMLESS_RATIO * noiseRatio, falseAlarms);
    WindowChiSquare found = test.worst().found();
    return new Finding(
        Math.sqrt(test.worst().severity()),
        // It names no cause, so it counts only if the other two pass.
        0,
        Math.sqrt(
            Math.max(0, found.chiSquare() - noiseRatio * found.freedom()) / series.totalWeight()),
        Check.words(
            "For %s, the PIDs' own gains%s scatter about the solution by %.2f times their noise (limit %.2f).",
            subject,
            found.pidsPerWindow() == 1
                ? ""
                : Check.words(", averaged over %.0f PIDs,", found.pidsPerWindow()),
            Math.sqrt(found.ratio()),
            Math.sqrt(test.worst().limit())),
        LOOSEN,
        test.chart("Scatter of those departures"));
  }

  private static int largest(double[] values, int from, int to) {
    int best = from;
    for (int j = from + 1; j < to; j++) {
      best = Math.abs(values[j]) > Math.abs(values[best]) ? j : best;
    }
    return best;
  }

  /** A long series is shown by the largest value in each of its stretches. */
  private static Chart peaks(
      String title,
      String xLabel,
      String yLabel,
      double[] values,
      IntToDoubleFunction x,
      double low,
      double high) {
    int stride = (values.length + CHART_POINTS - 1) / CHART_POINTS;
    int[] shown =
        IntStream.iterate(0, from -> from < values.length, from -> from + stride)
            .map(from -> largest(values, from, Math.min(values.length, from + stride)))
            .filter(j -> values[j] != 0)
            .toArray();
    return new Chart(
        title,
        xLabel,
        stride == 1 ? yLabel : yLabel + ", largest of " + stride,
        false,
        Arrays.stream(shown).mapToDouble(x).toArray(),
        Arrays.stream(shown).mapToDouble(j -> values[j]).toArray(),
        Region.box(x.applyAsDouble(0), x.applyAsDouble(values.length - 1), low, high));
  }
}
