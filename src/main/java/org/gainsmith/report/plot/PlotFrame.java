package org.gainsmith.report.plot;

import java.util.List;
import java.util.Optional;

/**
 * A plot's axes with their ticks and labels, around the area in which its layers are drawn.
 *
 * @param wholeX whether the horizontal ticks must be whole numbers, as PIDs and samples are
 * @param time dates to show along the top
 */
record PlotFrame(
    Axis x,
    Axis y,
    String xLabel,
    String yLabel,
    boolean wholeX,
    Optional<TimeAxis> time,
    int width,
    int plainHeight) {
  static final int NARROW = 360;

  private static final int TOP = 8;
  private static final int DATES = 12;
  private static final int RIGHT = 14;
  private static final int BOTTOM = 36;

  int height() {
    return plainHeight + (time.isPresent() ? DATES : 0);
  }

  boolean wide() {
    return width > NARROW;
  }

  String draw(List<Layer> layers) {
    List<Axis.Tick> xTicks = horizontalTicks();
    List<Axis.Tick> yTicks = y.ticks(plainHeight / 34, 0);
    int labelChars = yTicks.stream().mapToInt(tick -> tick.label().length()).max().orElse(0);
    int left = 26 + Svg.CHARACTER * Math.max(labelChars, wide() ? 5 : 3);
    int top = TOP + height() - plainHeight;
    int across = width - left - RIGHT;
    int down = plainHeight - TOP - BOTTOM;
    StringBuilder svg = new StringBuilder();
    SvgPath rules = new SvgPath(x, y, across, down);
    for (Axis.Tick tick : xTicks) {
      rules.upright(tick.value(), 1);
      svg.append(
          label(left + Math.round(across * x.fraction(tick.value())), top + down + 14, tick));
    }
    for (Axis.Tick tick : yTicks) {
      rules.level(tick.value());
      long at = top + 4 + Math.round(down * (1 - y.fraction(tick.value())));
      svg.append(Svg.text(left - 5, at, "end", "", tick.label()));
    }
    time.ifPresent(dates -> svg.append(dates(dates, left, top, across)));
    svg.append(Svg.text(left + across / 2, height() - 6, "middle", "", xLabel));
    svg.append(Svg.text(-top - down / 2, 12, "middle", " transform=\"rotate(-90)\"", yLabel));
    // An inner svg element clips what it holds.
    svg.append(
        "<svg x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\">".formatted(left, top, across, down));
    svg.append(rules.path("rules"));
    for (Layer layer : layers) {
      SvgPath path = new SvgPath(x, y, across, down);
      layer.draw().accept(path);
      svg.append(path.path(layer.classes()));
    }
    return svg.append("</svg>").toString();
  }

  /** As many as their labels leave room for. */
  private List<Axis.Tick> horizontalTicks() {
    for (int count = wide() ? 14 : 6; ; count--) {
      List<Axis.Tick> ticks = x.ticks(count, wholeX ? 1 : 0);
      int characters = ticks.stream().mapToInt(tick -> tick.label().length() + 2).sum();
      if (count == 2 || Svg.CHARACTER * characters <= 0.75 * width) {
        return ticks;
      }
    }
  }

  private String dates(TimeAxis dates, int left, int top, int across) {
    StringBuilder svg = new StringBuilder(Svg.text(2, top - 7, "start", "", "MJD"));
    for (Axis.Tick tick : dates.ticks(x, wide() ? 12 : 4)) {
      long at = left + Math.round(across * x.fraction(tick.value()));
      svg.append(label(at, top - 7, tick));
      svg.append("<path class=\"grey\" d=\"M%s %sv-4\"/>".formatted(at, top));
    }
    return svg.toString();
  }

  /** Centred on its tick, unless it would then pass the figure's edge. */
  private String label(long at, int height, Axis.Tick tick) {
    int half = Svg.CHARACTER * tick.label().length() / 2;
    return Svg.text(Math.min(at, width - half), height, "middle", "", tick.label());
  }
}
