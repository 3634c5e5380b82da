package org.gainsmith.report.plot;

import java.util.List;
import java.util.Locale;
import org.gainsmith.io.CsvText;
import org.gainsmith.report.Numbers;
import org.gainsmith.report.Page;

/** A square of correlation coefficients, blue for −1 and red for 1. NaN stays grey. */
public record CorrelationMatrix(String title, List<String> names, double[][] values)
    implements Figure {
  private static final int MAX_CELL = 44;

  /** Cells of this size have room for their number. */
  private static final int NUMBERED_CELL = 36;

  private static final int MIN_CELL = 13;
  private static final int SIDE = 330;
  private static final int MIN_WIDTH = 520;
  private static final int MAX_NAME = 20;
  private static final int SCALE_WIDTH = 60;
  private static final int SCALE_STEPS = 20;

  @Override
  public String html() {
    return Svg.inPage(title, List.of(), width(), height(), /* wide= */ false, draw());
  }

  @Override
  public String svg() {
    return Svg.document(title, List.of(), width(), height(), draw());
  }

  @Override
  public String csv() {
    StringBuilder text = new StringBuilder("detector");
    names.forEach(name -> text.append(',').append(CsvText.field(name)));
    for (int row = 0; row < values.length; row++) {
      text.append('\n').append(CsvText.field(names.get(row)));
      for (double value : values[row]) {
        text.append(',').append(CsvText.number(value));
      }
    }
    return text.append('\n').toString();
  }

  private int cell() {
    return Math.max(MIN_CELL, Math.min(MAX_CELL, SIDE / names.size()));
  }

  private int margin() {
    int longest = names.stream().mapToInt(name -> shortened(name).length()).max().orElse(0);
    return 12 + Svg.CHARACTER * longest;
  }

  private int side() {
    return cell() * names.size();
  }

  private int width() {
    return Math.max(MIN_WIDTH, margin() + side() + SCALE_WIDTH);
  }

  private int height() {
    return side() + margin() + 8;
  }

  private String draw() {
    int cell = cell();
    int left = margin() + (width() - margin() - side() - SCALE_WIDTH) / 2;
    StringBuilder svg = new StringBuilder("<g transform=\"translate(" + left + " 8)\">");
    for (int row = 0; row < values.length; row++) {
      int middle = row * cell + cell / 2 + 4;
      String name = shortened(names.get(row));
      svg.append(Svg.text(-5, middle, "end", "", name));
      svg.append(Svg.text(-side() - 5, middle, "end", " transform=\"rotate(-90)\"", name));
      for (int column = 0; column < values.length; column++) {
        double value = values[row][column];
        String number = Numbers.fixed(value, 2);
        svg.append(
            rectangle(column * cell, row * cell, cell, cell, value, Page.tag("title", number)));
        if (cell >= NUMBERED_CELL) {
          String ink = " style=\"fill:" + (Math.abs(value) > 0.6 ? "#fff" : "#000") + "\"";
          svg.append(Svg.text(column * cell + cell / 2, middle, "middle", ink, number));
        }
      }
    }
    return svg.append(scale()).append("</g>").toString();
  }

  private String scale() {
    StringBuilder svg = new StringBuilder();
    int step = side() / (SCALE_STEPS + 1);
    for (int k = 0; k <= SCALE_STEPS; k++) {
      double value = 1 - 2.0 * k / SCALE_STEPS;
      svg.append(rectangle(side() + 14, k * step, 10, step, value, ""));
      if (k % (SCALE_STEPS / 2) == 0) {
        svg.append(
            Svg.text(side() + 28, k * step + step / 2 + 4, "start", "", Numbers.fixed(value, 0)));
      }
    }
    return svg.toString();
  }

  private static String rectangle(
      int x, int y, int width, int height, double value, String content) {
    int colour = Double.isNaN(value) ? Palette.UNSEEN : Palette.DIVERGING.colour((value + 1) / 2);
    return String.format(
        Locale.ROOT,
        "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"#%06x\" shape-rendering=\"crispEdges\">%s</rect>",
        x,
        y,
        width,
        height,
        colour,
        content);
  }

  /** The end of a name tells it from its neighbours'. */
  private static String shortened(String name) {
    return name.length() <= MAX_NAME ? name : "…" + name.substring(name.length() - MAX_NAME + 1);
  }
}
