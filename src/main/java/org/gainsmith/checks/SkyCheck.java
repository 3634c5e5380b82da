package org.gainsmith.checks;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.checks.Check.Chart;
import org.gainsmith.checks.Check.Kind;
import org.gainsmith.checks.Check.Status;
import org.gainsmith.checks.WindowTest.Level;
import org.gainsmith.signal.TemplateLayout;

/**
 * Looks for a wrong sky in the quadrature: the dipoles that a PID's gain cannot absorb. On a scan
 * circle that is the signal a quarter turn on; a precessing scan has two such directions. An error
 * of the sky has as much in them as along the signal, where it biases the gain unseen.
 *
 * <p>The residual is kept as a Galactic vector, so neither the shape of the scan nor the sense of
 * its spin needs to be known. Errors in intensity add up over a band's detectors, and those in
 * polarisation do not, so the detectors are tested both together and apart.
 */
final class SkyCheck {
  /** Up to this excess of variance, the gains' error bars are within a quarter of right. */
  private static final double HARMLESS_RATIO = 1.5;

  /** Noise parameters can miss the variance at the spin frequency by this much and do no harm. */
  private static final double TOLERATED_NOISE_RATIO = 1.25;

  /** How much more an error can add up over a whole mission than in the longest window. */
  private static final double BEYOND_LONGEST_WINDOW = 4;

  private static final int AXES = 3;

  private final BandFit band;
  private final Scores together;
  private List<WindowChiSquare> apart = List.of();
  private Scores current;
  private double sumOfGainSigmas;
  private int pids;

  SkyCheck(BandFit band) {
    this.band = band;
    together = emptyScores();
    current = emptyScores();
  }

  private Scores emptyScores() {
    return new Scores(AXES, band.data().grid().length());
  }

  /** Adds one of the present detector's PIDs, with the score that the free-gain fit leaves. */
  void add(PidResidual pid, double[] score) {
    current.put(pid.position(), score, pid.information(), TemplateLayout.SOLAR_X);
    sumOfGainSigmas += 1 / Math.sqrt(pid.weight());
    pids++;
  }

  void endDetector() {
    List<WindowChiSquare> own = current.byWindowLength();
    List<WindowChiSquare> before = apart;
    apart =
        before.isEmpty()
            ? own
            : IntStream.range(0, own.size()).mapToObj(i -> own.get(i).plus(before.get(i))).toList();
    together.add(current);
    current = emptyScores();
  }

  /**
   * The outcome, and what the other checks should allow for.
   *
   * @param noiseRatio the variance of single PIDs over their stated noise's, if that is above 1
   * @param missionRatio the same for an average over the whole mission, as far as it can be told
   */
  record Result(Check check, double noiseRatio, double missionRatio) {}

  Result finish(double falseAlarms) {
    double noiseRatio = Math.max(1, apart.get(0).ratio());
    List<List<WindowChiSquare>> views = new ArrayList<>(List.of(apart));
    if (band.detectors().size() > 1) {
      views.add(together.byWindowLength());
    }
    double tolerated = Math.min(noiseRatio, TOLERATED_NOISE_RATIO);
    List<WindowTest> tests =
        views.stream()
            .map(view -> WindowTest.of(view, tolerated, HARMLESS_RATIO, falseAlarms / views.size()))
            .toList();
    List<Chart> charts = new ArrayList<>(List.of(tests.get(0).chart("Quadrature, each detector")));
    tests.stream()
        .skip(1)
        .forEach(test -> charts.add(test.chart("Quadrature, detectors together")));
    List<Level> levels = tests.stream().flatMap(test -> test.levels().stream()).toList();
    Level worst = levels.stream().max(Comparator.comparingDouble(Level::severity)).orElseThrow();
    String measured =
        Check.words(
            "%s, the residual in quadrature to the dipole is %.2f times the noise (limit %.2f).",
            worst.found().pidsPerWindow() == 1
                ? "In single PIDs"
                : Check.words("Over %.0f PIDs", worst.found().pidsPerWindow()),
            Math.sqrt(worst.found().ratio()),
            Math.sqrt(worst.limit()));
    if (!(worst.severity() > 1)) {
      return new Result(
          Check.passed(Kind.SKY, band.data().name(), measured, charts), noiseRatio, noiseRatio);
    }
    List<WindowChiSquare> failing =
        levels.stream().filter(level -> level.severity() > 1).map(Level::found).toList();
    double largest = failing.stream().mapToDouble(WindowChiSquare::ratio).max().orElseThrow();
    // Noise that is larger than stated raises windows of all lengths alike.
    boolean lasting =
        views.stream()
            .anyMatch(
                view ->
                    WindowTest.of(view, noiseRatio, HARMLESS_RATIO * noiseRatio, falseAlarms)
                            .worst()
                            .severity()
                        > 1);
    return new Result(
        failure(measured, failing, lasting, charts),
        noiseRatio,
        lasting ? BEYOND_LONGEST_WINDOW * largest : largest);
  }

  private Check failure(
      String measured, List<WindowChiSquare> failing, boolean lasting, List<Chart> charts) {
    double gainError = failing.stream().mapToDouble(this::gainError).max().orElseThrow();
    String finding =
        Check.words(
            "%s %s That puts errors of about %s into the gains, which their error bars leave out.",
            lasting
                ? "The sky model is probably wrong."
                : "The sky model is wrong, or the noise at the spin frequency is larger than stated.",
            measured,
            Check.percent(gainError));
    String remedy =
        band.sky() == BandFit.Sky.FIXED
            ? "Let the run correct the sky in map mode, with mode = \"map\" under [sky]; or give it a better sky_map or a wider mask."
            : "Let map mode solve for finer structure, with refine = true or a larger nside under [sky]; or give it a better sky_map or a wider mask.";
    remedy += lasting ? "" : " If the noise parameters were given, try noise = \"fit\".";
    return new Check(
        Kind.SKY, band.data().name(), Status.FAILED, finding, remedy, gainError, charts);
  }

  /** An excess as large along the signal enters each window's own gain, and g0. */
  private double gainError(WindowChiSquare found) {
    double windowSigma = sumOfGainSigmas / pids * Math.sqrt((double) found.windows() / pids);
    return Math.sqrt(found.ratio() - 1) * Math.hypot(windowSigma, band.g0Sigma());
  }
}
