package org.gainsmith.report.plot;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * One series of a plot.
 *
 * @param kind the style sheet's class for how it is drawn, such as line or dots
 * @param name in the table of numbers, and if {@code inLegend} in the legend
 */
record Layer(
    String kind,
    String colour,
    String name,
    boolean inLegend,
    List<Point> points,
    Consumer<SvgPath> draw) {

  /** A row of the plot's table; NaN for what the layer does not have. */
  record Point(double x, double y, double low, double high) {}

  static final double[] NONE = {};

  /** Points from arrays of one length, of which some may be {@link #NONE}. */
  static List<Point> points(double[] x, double[] y, double[] low, double[] high) {
    return IntStream.range(0, Math.max(x.length, Math.max(y.length, low.length)))
        .mapToObj(i -> new Point(at(x, i), at(y, i), at(low, i), at(high, i)))
        .toList();
  }

  private static double at(double[] values, int index) {
    return index < values.length ? values[index] : Double.NaN;
  }

  String classes() {
    return kind + " " + colour;
  }

  Layer named(String newName, boolean listed) {
    return new Layer(kind, colour, newName, listed, points, draw);
  }
}
