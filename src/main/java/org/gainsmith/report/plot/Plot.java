package org.gainsmith.report.plot;

import static org.gainsmith.report.plot.Layer.NONE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.gainsmith.io.CsvText;

/**
 * A figure in inline SVG, which needs no fonts or display to draw. Layers are painted in the order
 * given; NaN breaks a line. A colour is one of the style sheet's classes.
 */
public final class Plot implements Figure {
  public static final String GREY = "grey";
  public static final String RED = "red";
  public static final int COLOURS = 6;

  private final String title;
  private final String xLabel;
  private final String yLabel;
  private final List<Layer> layers = new ArrayList<>();
  private final DoubleSummaryStatistics xs = new DoubleSummaryStatistics();
  private final DoubleSummaryStatistics ys = new DoubleSummaryStatistics();
  private int width = PlotFrame.NARROW;
  private int height = 190;
  private boolean logarithmic;
  private boolean rangeFixed;
  private boolean wholeX = true;
  private Optional<TimeAxis> time = Optional.empty();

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

  /** Lets the horizontal ticks fall between whole numbers. */
  public Plot continuous() {
    wholeX = false;
    return this;
  }

  /** Shows dates along the top of a plot against PID, if there are any. */
  public Plot dated(Optional<TimeAxis> dates) {
    time = dates;
    return this;
  }

  /** Makes the vertical range that of these values, whatever the layers hold. */
  public Plot rangeOf(double[]... values) {
    Arrays.stream(values).forEach(each -> include(ys, each));
    rangeFixed = ys.getCount() > 0;
    return this;
  }

  public Plot line(double[] x, double[] y, String colour) {
    return series("line", colour, x, y, path -> path.polyline(x, y));
  }

  /** A thin line, for noisy series. */
  public Plot trace(double[] x, double[] y, String colour) {
    return series("trace", colour, x, y, path -> path.polyline(x, y));
  }

  public Plot dots(double[] x, double[] y, String colour) {
    return series("dots", colour, x, y, path -> path.verticals(x, y, y));
  }

  /** Large dots, for a few points that each matter. */
  public Plot discs(double[] x, double[] y, String colour) {
    return series("discs", colour, x, y, path -> path.verticals(x, y, y));
  }

  /** The outline of bins, each of which lies between two neighbouring edges. */
  public Plot histogram(double[] edges, double[] heights, String colour) {
    double[] x = new double[2 * edges.length];
    double[] y = new double[x.length];
    Arrays.setAll(x, i -> edges[i / 2]);
    Arrays.setAll(y, i -> i == 0 || i == y.length - 1 ? 0 : heights[(i - 1) / 2]);
    widen(x, y);
    double[] low = Arrays.copyOf(edges, heights.length);
    double[] high = Arrays.copyOfRange(edges, 1, edges.length);
    double[] centres = new double[heights.length];
    Arrays.setAll(centres, bin -> (low[bin] + high[bin]) / 2);
    return layer(
        "line", colour, Layer.points(centres, heights, low, high), path -> path.polyline(x, y));
  }

  public Plot errorBars(double[] x, double[] low, double[] high, String colour) {
    widen(x, NONE);
    return layer(
        "bars", colour, Layer.points(x, NONE, low, high), path -> path.verticals(x, low, high));
  }

  public Plot band(double[] x, double[] low, double[] high, String colour) {
    widen(x, low);
    widen(x, high);
    return layer("band", colour, Layer.points(x, NONE, low, high), path -> path.area(x, low, high));
  }

  /** Shades the full height between each pair of values. */
  public Plot spans(List<double[]> spans, String colour) {
    double[] from = spans.stream().mapToDouble(span -> span[0]).toArray();
    double[] until = spans.stream().mapToDouble(span -> span[1]).toArray();
    return layer(
        "span",
        colour,
        Layer.points(NONE, NONE, from, until),
        path -> spans.forEach(span -> path.column(span[0], span[1])));
  }

  /** Ticks along the bottom, which grow with a fraction from 0 (none) to 1. */
  public Plot rug(double[] x, double[] fraction, String colour) {
    return layer(
        "rug",
        colour,
        Layer.points(x, fraction, NONE, NONE),
        path ->
            IntStream.range(0, x.length)
                .filter(i -> fraction[i] > 0)
                .forEach(i -> path.upright(x[i], 0.015 + 0.1 * fraction[i])));
  }

  public Plot verticalMarks(double[] x, String colour) {
    return layer(
        "mark",
        colour,
        Layer.points(x, NONE, NONE, NONE),
        path -> Arrays.stream(x).forEach(at -> path.upright(at, 1)));
  }

  /** A guide for the eye, which is no row of the table of numbers. */
  public Plot horizontalMark(double y, String colour) {
    widen(NONE, new double[] {y});
    return layer("mark", colour, List.of(), path -> path.level(y));
  }

  /** Names the latest layer in the legend, and in the table of numbers. */
  public Plot named(String name) {
    return rename(name, true);
  }

  /** Names the latest layer in the table of numbers alone. */
  public Plot tabledAs(String name) {
    return rename(name, false);
  }

  private Plot rename(String name, boolean inLegend) {
    layers.add(layers.remove(layers.size() - 1).named(name, inLegend));
    return this;
  }

  private Plot series(String kind, String colour, double[] x, double[] y, Consumer<SvgPath> draw) {
    widen(x, y);
    return layer(kind, colour, Layer.points(x, y, NONE, NONE), draw);
  }

  private Plot layer(String kind, String colour, List<Layer.Point> points, Consumer<SvgPath> draw) {
    layers.add(new Layer(kind, colour, title, /* inLegend= */ false, points, draw));
    return this;
  }

  private void widen(double[] x, double[] y) {
    include(xs, x);
    if (!rangeFixed) {
      include(ys, y);
    }
  }

  private static void include(DoubleSummaryStatistics range, double[] values) {
    Arrays.stream(values).filter(Double::isFinite).forEach(range);
  }

  @Override
  public String title() {
    return title;
  }

  @Override
  public String html() {
    PlotFrame frame = frame();
    return Svg.inPage(title, legend(), width, frame.height(), frame.wide(), frame.draw(layers));
  }

  @Override
  public String svg() {
    PlotFrame frame = frame();
    return Svg.document(title, legend(), width, frame.height(), frame.draw(layers));
  }

  /** A row for each point. Its low and high bound a band or bar, or else a bin or shaded span. */
  @Override
  public String csv() {
    StringBuilder text = new StringBuilder("series,");
    text.append(CsvText.field(xLabel))
        .append(',')
        .append(CsvText.field(yLabel.isEmpty() ? title : yLabel));
    text.append(time.isPresent() ? ",low,high,mjd\n" : ",low,high\n");
    for (Layer layer : layers) {
      for (Layer.Point point : layer.points()) {
        text.append(CsvText.field(layer.name()));
        for (double value : new double[] {point.x(), point.y(), point.low(), point.high()}) {
          text.append(',').append(CsvText.number(logarithmic ? Math.pow(10, value) : value));
        }
        time.ifPresent(dates -> text.append(',').append(CsvText.number(dates.mjdAt(point.x()))));
        text.append('\n');
      }
    }
    return text.toString();
  }

  private PlotFrame frame() {
    Axis x = Axis.around(xs.getMin(), xs.getMax(), wholeX ? 0.008 : 0.04, logarithmic);
    Axis y = Axis.around(ys.getMin(), ys.getMax(), 0.07, logarithmic);
    double span = xs.getMax() - xs.getMin();
    boolean whole = wholeX && (span >= 1 || span == 0);
    return new PlotFrame(x, y, xLabel, yLabel, whole, time, width, height);
  }

  private List<Svg.Key> legend() {
    return layers.stream()
        .filter(Layer::inLegend)
        .map(layer -> new Svg.Key(layer.classes(), layer.name()))
        .toList();
  }
}
