package org.gainsmith.report.plot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.gainsmith.report.Page;

/**
 * A figure in inline SVG, which needs no fonts or display to draw. Layers are painted in the order
 * given; NaN breaks a line. A colour is one of the style sheet's classes.
 */
public final class Plot implements Page.Element {
  public static final String GREY = "grey";
  public static final String RED = "red";
  public static final int COLOURS = 6;

  private static final int TOP = 8;
  private static final int RIGHT = 14;
  private static final int BOTTOM = 36;

  private final String title;
  private final String xLabel;
  private final String yLabel;
  private final List<Layer> layers = new ArrayList<>();
  private final StringBuilder legend = new StringBuilder();
  private final DoubleSummaryStatistics xs = new DoubleSummaryStatistics();
  private final DoubleSummaryStatistics ys = new DoubleSummaryStatistics();
  private int width = 360;
  private int height = 190;
  private boolean logarithmic;
  private boolean rangeFixed;

  private record Layer(String classes, Consumer<SvgPath> draw) {}

  public Plot(String title, String xLabel, String yLabel) {
    this.title = title;
    this.xLabel = xLabel;
    this.yLabel = yLabel;
  }

  public static String colour(int index) {
    return "c" + index % COLOURS;
  }

  /** Takes the page's whole width. */
  public Plot wide(int height) {
    this.width = 1100;
    this.height = height;
    return this;
  }

  /** Labels both axes as powers of ten; the values given are logarithms. */
  public Plot logarithmic() {
    logarithmic = true;
    return this;
  }

  /** Makes the vertical range that of these values, whatever the layers hold. */
  public Plot rangeOf(double[]... values) {
    Arrays.stream(values).forEach(each -> include(ys, each));
    rangeFixed = ys.getCount() > 0;
    return this;
  }

  public Plot line(double[] x, double[] y, String colour) {
    return data("line " + colour, x, y, pen -> pen.polyline(x, y));
  }

  /** A thin line, for noisy series. */
  public Plot trace(double[] x, double[] y, String colour) {
    return data("trace " + colour, x, y, pen -> pen.polyline(x, y));
  }

  public Plot dots(double[] x, double[] y, String colour) {
    return data("dots " + colour, x, y, pen -> pen.verticals(x, y, y));
  }

  public Plot errorBars(double[] x, double[] low, double[] high, String colour) {
    return data("bars " + colour, x, new double[0], pen -> pen.verticals(x, low, high));
  }

  public Plot band(double[] x, double[] low, double[] high, String colour) {
    if (!rangeFixed) {
      include(ys, low);
    }
    return data("band " + colour, x, high, pen -> pen.area(x, low, high));
  }

  /** Shades the full height between each pair of values. */
  public Plot spans(List<double[]> spans, String colour) {
    return layer("span " + colour, pen -> spans.forEach(span -> pen.column(span[0], span[1])));
  }

  /** Ticks along the bottom, which grow with a fraction from 0 (none) to 1. */
  public Plot rug(double[] x, double[] fraction, String colour) {
    return layer(
        "rug " + colour,
        pen ->
            IntStream.range(0, x.length)
                .filter(i -> fraction[i] > 0)
                .forEach(i -> pen.upright(x[i], 0.015 + 0.1 * fraction[i])));
  }

  public Plot verticalMarks(double[] x, String colour) {
    return layer("mark " + colour, pen -> Arrays.stream(x).forEach(at -> pen.upright(at, 1)));
  }

  public Plot horizontalMark(double y, String colour) {
    return data("mark " + colour, new double[0], new double[] {y}, pen -> pen.level(y));
  }

  /** Lists the latest layer in the legend. */
  public Plot named(String name) {
    String classes = layers.get(layers.size() - 1).classes();
    legend.append("<span><i class=\"" + classes + "\"></i>" + Page.escape(name) + "</span>");
    return this;
  }

  private Plot data(String classes, double[] x, double[] y, Consumer<SvgPath> draw) {
    include(xs, x);
    if (!rangeFixed) {
      include(ys, y);
    }
    return layer(classes, draw);
  }

  private Plot layer(String classes, Consumer<SvgPath> draw) {
    layers.add(new Layer(classes, draw));
    return this;
  }

  private static void include(DoubleSummaryStatistics range, double[] values) {
    Arrays.stream(values).filter(Double::isFinite).forEach(range);
  }

  @Override
  public String html() {
    Axis x = Axis.around(xs.getMin(), xs.getMax(), 0.008, logarithmic);
    Axis y = Axis.around(ys.getMin(), ys.getMax(), 0.07, logarithmic);
    boolean wide = width > 360;
    List<Axis.Tick> xTicks = x.ticks(wide ? 14 : 6, 1);
    List<Axis.Tick> yTicks = y.ticks(height / 34, 0);
    int labelChars = yTicks.stream().mapToInt(tick -> tick.label().length()).max().orElse(0);
    int left = 26 + 7 * Math.max(labelChars, wide ? 5 : 3);
    int across = width - left - RIGHT;
    int down = height - TOP - BOTTOM;
    StringBuilder svg = new StringBuilder(wide ? "<figure class=\"wide\">" : "<figure>");
    svg.append("<figcaption>" + Page.tag("strong", title) + legend + "</figcaption>");
    svg.append("<svg role=\"img\" aria-label=\"" + Page.escape(title) + "\"");
    svg.append(" viewBox=\"0 0 " + width + " " + height + "\">");
    SvgPath rules = new SvgPath(x, y, across, down);
    for (Axis.Tick tick : xTicks) {
      rules.upright(tick.value(), 1);
      long at = left + Math.round(across * x.fraction(tick.value()));
      svg.append(text(at, TOP + down + 14, "middle", "", tick.label()));
    }
    for (Axis.Tick tick : yTicks) {
      rules.level(tick.value());
      long at = TOP + 4 + Math.round(down * (1 - y.fraction(tick.value())));
      svg.append(text(left - 5, at, "end", "", tick.label()));
    }
    svg.append(text(left + across / 2, height - 6, "middle", "", xLabel));
    svg.append(text(-TOP - down / 2, 12, "middle", " transform=\"rotate(-90)\"", yLabel));
    // An inner svg element clips what it holds.
    svg.append(
        "<svg x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\">".formatted(left, TOP, across, down));
    svg.append(rules.path("rules"));
    for (Layer layer : layers) {
      SvgPath pen = new SvgPath(x, y, across, down);
      layer.draw().accept(pen);
      svg.append(pen.path(layer.classes()));
    }
    return svg.append("</svg></svg></figure>").toString();
  }

  private static String text(long x, long y, String anchor, String attributes, String text) {
    return "<text x=\"%s\" y=\"%s\" text-anchor=\"%s\"%s>%s</text>"
        .formatted(x, y, anchor, attributes, Page.escape(text));
  }
}
