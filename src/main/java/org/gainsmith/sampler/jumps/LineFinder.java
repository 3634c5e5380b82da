package org.gainsmith.sampler.jumps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.stat.StatUtils;
import org.gainsmith.numerics.Cholesky;
import org.gainsmith.numerics.RealFft;
import org.gainsmith.numerics.Vectors;

/**
 * Finds periodic parts of the raw gains, such as the harmonics of a daily cycle. It takes the
 * highest peak of the residuals' periodogram, fits a sinusoid there together with the trend,
 * subtracts it, and looks again. A line and its harmonics hide each other by making the fit rough,
 * so they are judged together: they are kept if they lower −2 ln L by 2 ln(n/0.0003).
 */
final class LineFinder {
  private static final double FALSE_ALARMS_PER_DETECTOR = 3e-4;

  /** A strong line makes the fit rough, so a peak is tried at this share of the threshold. */
  private static final double CANDIDATE_SHARE = 0.5;

  /** A harmonic has only one frequency to be at, so it needs less than a line does. */
  private static final double HARMONIC_THRESHOLD = 8;

  /** What each harmonic adds to the threshold of its line. */
  private static final double HARMONIC_COST = 6;

  private static final int MAX_LINES = 24;

  /** The power law describes anything with fewer cycles in the mission. */
  private static final int MIN_CYCLES = 5;

  private static final int OVERSAMPLING = 4;

  /** A peak must stand above the periodogram within this many cycles per mission of it. */
  private static final int SURROUNDINGS = 40;

  private static final int WEIGHT_QUANTILES = 8;

  /** A line's frequency in cycles per PID, and its rms. */
  record Line(double frequency, double rms) {}

  /** The lines, and the gains without them. */
  record Found(List<Line> lines, RawGains rest) {}

  /** The best sinusoid at one frequency, and by how much it lowers χ². */
  private record Sinusoid(double frequency, double[] series, double score) {}

  private final int length;
  private final int[] jumps;
  private final double threshold;
  private final List<Line> lines = new ArrayList<>();
  private RawGains rest;
  private TrendModel.Fit fit;

  private LineFinder(RawGains raw, int[] jumps, TrendModel.Fit fit) {
    length = raw.length();
    this.jumps = jumps;
    threshold = 2 * Math.log(raw.used().length / FALSE_ALARMS_PER_DETECTOR);
    rest = raw;
    this.fit = fit;
  }

  static Found find(RawGains raw, int[] jumps, TrendModel.Fit fit) {
    LineFinder finder = new LineFinder(raw, jumps, fit);
    if (raw.used().length >= JumpFinder.MIN_ACCEPTED) {
      finder.addPeaks();
    }
    return new Found(finder.lines, finder.rest);
  }

  private void addPeaks() {
    for (int tries = 0; tries < MAX_LINES && lines.size() < MAX_LINES; tries++) {
      TrendFilter filter = new TrendModel(rest).filter(fit, jumps);
      Optional<Sinusoid> peak = peak(filter).map(frequency -> refined(filter, frequency));
      RawGains restBefore = rest;
      TrendModel.Fit fitBefore = fit;
      int linesBefore = lines.size();
      if (peak.isEmpty() || !subtract(peak.get(), HARMONIC_THRESHOLD)) {
        return;
      }
      int harmonics = addHarmonics(peak.get().frequency);
      if (fitBefore.deviance() - fit.deviance() < threshold + harmonics * HARMONIC_COST) {
        rest = restBefore;
        fit = fitBefore;
        lines.subList(linesBefore, lines.size()).clear();
        return;
      }
    }
  }

  /** Adds multiples of a frequency until two are missing; returns how many. */
  private int addHarmonics(double base) {
    int before = lines.size();
    for (int multiple = 2, missing = 0;
        missing < 2 && multiple <= MAX_LINES && lines.size() < MAX_LINES;
        multiple++) {
      // Gains are sampled once in a PID, so a higher frequency appears at its alias.
      double frequency = Math.abs(multiple * base - Math.rint(multiple * base));
      if (frequency * length >= MIN_CYCLES && isNew(frequency)) {
        TrendFilter filter = new TrendModel(rest).filter(fit, jumps);
        boolean promising =
            sinusoid(filter, frequency).score > CANDIDATE_SHARE * HARMONIC_THRESHOLD;
        missing += promising && subtract(refined(filter, frequency), HARMONIC_THRESHOLD) ? 0 : 1;
      }
    }
    return lines.size() - before;
  }

  /** Keeps a sinusoid if the fit, with its smoothness found again, improves by enough. */
  private boolean subtract(Sinusoid sinusoid, double enough) {
    RawGains without = rest.less(sinusoid.series);
    TrendModel.Fit better = new TrendModel(without).fit(jumps);
    if (!(fit.deviance() - better.deviance() >= enough)) {
      return false;
    }
    rest = without;
    fit = better;
    if (isNew(sinusoid.frequency)) {
      lines.add(
          new Line(
              sinusoid.frequency,
              Math.sqrt(Vectors.dot(sinusoid.series, sinusoid.series) / length)));
    }
    return true;
  }

  private boolean isNew(double frequency) {
    return lines.stream().allMatch(line -> Math.abs(line.frequency - frequency) * length > 1);
  }

  /**
   * The frequency of the highest peak, if that stands out from the model and from its surroundings.
   */
  private Optional<Double> peak(TrendFilter filter) {
    int padded = Integer.highestOneBit(2 * OVERSAMPLING * length - 1);
    RealFft fft = new RealFft(padded);
    double[] spectrum = Arrays.copyOf(filter.whiten(rest.gains()), fft.spectrumSize());
    fft.forward(spectrum);
    double[] weights = Arrays.stream(rest.weights()).sorted().toArray();
    int first = MIN_CYCLES * padded / length;
    double[] scores = new double[padded / 2 + 1];
    int best = first;
    for (int k = first; k < scores.length; k++) {
      double power = filter.power((double) k / padded);
      double expected = 0;
      for (int q = 0; q < WEIGHT_QUANTILES; q++) {
        double weight = weights[(2 * q + 1) * length / (2 * WEIGHT_QUANTILES)];
        expected += weight / (1 + weight * power) * length / WEIGHT_QUANTILES;
      }
      double square = spectrum[2 * k] * spectrum[2 * k] + spectrum[2 * k + 1] * spectrum[2 * k + 1];
      scores[k] = expected > 0 ? 2 * square / (expected * fit.variance()) : 0;
      best = scores[k] > scores[best] ? k : best;
    }
    int reach = SURROUNDINGS * padded / length;
    int from = Math.max(first, best - reach);
    // Under noise a score is χ² with two degrees of freedom, whose median is 2 ln 2.
    double level =
        StatUtils.percentile(scores, from, Math.min(scores.length, best + reach) - from, 50)
            / (2 * Math.log(2));
    return scores[best] > CANDIDATE_SHARE * threshold * level
        ? Optional.of((double) best / padded)
        : Optional.empty();
  }

  /** The best sinusoid near a frequency, by halving steps. */
  private Sinusoid refined(TrendFilter filter, double frequency) {
    Sinusoid best = sinusoid(filter, frequency);
    for (double stride = 0.5 / OVERSAMPLING;
        stride * stride * best.score > 0.01 && stride > 1e-4;
        stride /= 2) {
      double centre = best.frequency;
      for (double trial : new double[] {centre - stride / length, centre + stride / length}) {
        Sinusoid other = sinusoid(filter, Math.min(0.5, trial));
        best = other.score > best.score * (1 + 1e-9) ? other : best;
      }
    }
    return best;
  }

  private Sinusoid sinusoid(TrendFilter filter, double frequency) {
    double[] cos = new double[length];
    double[] sin = new double[length];
    Arrays.setAll(cos, j -> Math.cos(2 * Math.PI * frequency * j));
    Arrays.setAll(sin, j -> Math.sin(2 * Math.PI * frequency * j));
    double[] whiteCos = filter.whiten(cos);
    double[] whiteSin = filter.whiten(sin);
    double cc = Vectors.dot(whiteCos, cos);
    double ss = Vectors.dot(whiteSin, sin);
    // At two PIDs to a cycle the sine vanishes, and this keeps its amplitude finite.
    double damping = 1e-6 * (cc + ss);
    double[][] precision = {{cc + damping}, {Vectors.dot(whiteCos, sin), ss + damping}};
    double[] projections = {
      Vectors.dot(whiteCos, rest.gains()), Vectors.dot(whiteSin, rest.gains())
    };
    double[] amplitudes =
        Cholesky.of(precision).map(factor -> factor.solve(projections)).orElse(new double[2]);
    return new Sinusoid(
        frequency,
        Vectors.plusScaled(Vectors.scaled(amplitudes[0], cos), amplitudes[1], sin),
        Vectors.dot(amplitudes, projections) / fit.variance());
  }
}
