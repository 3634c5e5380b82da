package org.gainsmith.report.plot;

/** Draws one SVG path in a plot's coordinates, skipping points that are not finite. */
final class SvgPath {
  private final Axis xAxis;
  private final Axis yAxis;
  private final int width;
  private final int height;
  private final StringBuilder path = new StringBuilder();

  SvgPath(Axis xAxis, Axis yAxis, int width, int height) {
    this.xAxis = xAxis;
    this.yAxis = yAxis;
    this.width = width;
    this.height = height;
  }

  void polyline(double[] x, double[] y) {
    boolean joined = false;
    for (int i = 0; i < x.length; i++) {
      boolean finite = Double.isFinite(x[i] + y[i]);
      if (finite) {
        to(joined ? 'L' : 'M', x[i], y[i]);
      }
      joined = finite;
    }
  }

  /** Upright strokes; one of no length shows as a dot. */
  void verticals(double[] x, double[] low, double[] high) {
    for (int i = 0; i < x.length; i++) {
      if (Double.isFinite(x[i] + low[i] + high[i])) {
        to('M', x[i], low[i]);
        number(path.append('v'), height * (yAxis.fraction(low[i]) - yAxis.fraction(high[i])));
      }
    }
  }

  void area(double[] x, double[] low, double[] high) {
    int start = 0;
    for (int end = 0; end <= x.length; end++) {
      if (end == x.length || !Double.isFinite(x[end] + low[end] + high[end])) {
        for (int i = start; i < end; i++) {
          to(i == start ? 'M' : 'L', x[i], high[i]);
        }
        for (int i = end - 1; i >= start; i--) {
          to('L', x[i], low[i]);
        }
        start = end + 1;
      }
    }
  }

  void column(double from, double until) {
    to('M', from, yAxis.low());
    to('L', from, yAxis.high());
    to('L', until, yAxis.high());
    to('L', until, yAxis.low());
  }

  /** A stroke from the bottom, over this fraction of the height. */
  void upright(double x, double fraction) {
    to('M', x, yAxis.low());
    number(path.append('v'), -height * fraction);
  }

  void level(double y) {
    polyline(new double[] {xAxis.low(), xAxis.high()}, new double[] {y, y});
  }

  String path(String classes) {
    return path.isEmpty() ? "" : "<path class=\"" + classes + "\" d=\"" + path + "\"/>";
  }

  private void to(char command, double x, double y) {
    number(path.append(command), width * xAxis.fraction(x));
    number(path.append(' '), height * (1 - yAxis.fraction(y)));
  }

  private static void number(StringBuilder out, double value) {
    long tenths = Math.round(Math.abs(value) * 10);
    out.append(value < 0 ? "-" : "").append(tenths / 10);
    if (tenths % 10 != 0) {
      out.append('.').append(tenths % 10);
    }
  }
}
