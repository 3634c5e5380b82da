package org.gainsmith.checks;

import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.gainsmith.checks.Check.Chart;
import org.gainsmith.checks.Check.Region;

/** Judges whether a series has more variance than its noise, in windows of any length. */
record WindowTest(List<Level> levels) {
  /** Windows of one length, and the largest variance ratio at which they pass. */
  record Level(WindowChiSquare found, double limit) {
    /** Above 1 it fails. */
    double severity() {
      return found.ratio() / limit;
    }
  }

  /**
   * Sets the limits.
   *
   * @param noiseRatio the noise's true variance over its stated one
   * @param harmlessRatio a ratio below this passes, however significant it is
   * @param falseAlarms the probability that pure noise fails at any length
   */
  static WindowTest of(
      List<WindowChiSquare> found, double noiseRatio, double harmlessRatio, double falseAlarms) {
    double each = falseAlarms / found.size();
    return new WindowTest(
        found.stream()
            .map(
                one ->
                    new Level(one, Math.max(harmlessRatio, noiseRatio * one.ratioExceeded(each))))
            .toList());
  }

  Level worst() {
    return levels.stream().max(Comparator.comparingDouble(Level::severity)).orElseThrow();
  }

  Chart chart(String title) {
    double[] lengths = each(level -> level.found().pidsPerWindow());
    double[] rms = each(level -> Math.sqrt(level.found().ratio()));
    Region allowed =
        new Region(
            lengths,
            each(level -> Math.min(0.5, Math.sqrt(level.found().ratio()))),
            each(level -> Math.sqrt(level.limit())));
    return new Chart(
        title, "PIDs in a window", "rms over the noise's", true, lengths, rms, allowed);
  }

  private double[] each(ToDoubleFunction<Level> value) {
    return levels.stream().mapToDouble(value).toArray();
  }
}
