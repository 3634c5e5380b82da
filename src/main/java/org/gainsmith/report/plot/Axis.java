package org.gainsmith.report.plot;

import java.util.ArrayList;
import java.util.List;
import org.gainsmith.report.Numbers;

/**
 * The range of a plot along one direction, and its ticks.
 *
 * @param logarithmic whether values are decimal logarithms, to be labelled as powers of ten
 */
public record Axis(double low, double high, boolean logarithmic) {
  private static final double FEW_DECADES = 2.5;

  /** A labelled mark on the axis. */
  public record Tick(double value, String label) {}

  /** A range that holds these values with a margin, also when they are equal or missing. */
  static Axis around(double min, double max, double margin, boolean logarithmic) {
    if (!Double.isFinite(max - min)) {
      return new Axis(0, 1, logarithmic);
    }
    double size = Math.max(Math.abs(min), Math.abs(max));
    double pad = max - min > 1e-11 * size ? margin * (max - min) : size > 0 ? 0.01 * size : 1;
    return new Axis(min - pad, max + pad, logarithmic);
  }

  /** Where a value lies, from 0 to 1; kept near the plot so that paths stay short. */
  double fraction(double value) {
    return Math.max(-2, Math.min(3, (value - low) / (high - low)));
  }

  /** At most about {@code count} ticks, at round values no closer than {@code minStep}. */
  public List<Tick> ticks(int count, double minStep) {
    if (logarithmic && high - low < FEW_DECADES) {
      return ticksWithinDecades(count);
    }
    double rough = Math.max((high - low) / count, logarithmic ? 1 : minStep);
    int exponent = (int) Math.floor(Math.log10(rough));
    double ratio = rough / Math.pow(10, exponent);
    int multiple = ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10;
    double step = multiple * Math.pow(10, exponent);
    int decimals = multiple == 10 ? -exponent - 1 : -exponent;
    double size = Math.max(Math.abs(low), Math.abs(high));
    int digits = Math.max(1, (int) Math.floor(Math.log10(size)) + decimals + 1);
    List<Tick> ticks = new ArrayList<>();
    for (long i = (long) Math.ceil(low / step); i * step <= high; i++) {
      double value = i * step;
      String plain = Numbers.fixed(value, Math.max(0, decimals));
      String label = size < 1e-4 || size > 1e9 ? Numbers.significant(value, digits) : plain;
      ticks.add(new Tick(value, logarithmic ? "1e" + plain : label));
    }
    return ticks;
  }

  /** Powers of ten alone would leave a short logarithmic axis with one tick, or none. */
  private List<Tick> ticksWithinDecades(int count) {
    if (high - low < 1) {
      return new Axis(Math.pow(10, low), Math.pow(10, high), false)
          .ticks(count, 0).stream()
              .map(tick -> new Tick(Math.log10(tick.value()), tick.label()))
              .toList();
    }
    List<Tick> ticks = new ArrayList<>();
    for (int decade = (int) Math.floor(low); decade <= high; decade++) {
      for (int digit : List.of(1, 3)) {
        double value = decade + Math.log10(digit);
        if (value >= low && value <= high) {
          ticks.add(new Tick(value, Numbers.significant(digit * Math.pow(10, decade), 1)));
        }
      }
    }
    return ticks;
  }
}
