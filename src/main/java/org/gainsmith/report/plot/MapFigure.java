package org.gainsmith.report.plot;

import java.util.List;
import java.util.stream.IntStream;
import org.gainsmith.diagnostics.Draws;
import org.gainsmith.io.CsvText;
import org.gainsmith.report.Numbers;
import org.gainsmith.report.Page;
import org.gainsmith.sky.fits.MapColumn;

/**
 * One HEALPix map in Mollweide projection, with its colour scale. Kelvins are shown as µK.
 *
 * @param source the file that it is from
 * @param width of the image, in its own pixels
 */
public record MapFigure(String heading, String source, MapColumn map, int width) implements Figure {
  /** A figure of its own is not bound by a page's size. */
  private static final int ALONE_WIDTH = 1040;

  // The indices of the palette.
  private static final int OUTSIDE = 0;
  private static final int UNSEEN = 1;
  private static final int FIRST_LEVEL = 2;
  private static final int LEVELS = 128;

  /** The values at the two ends of the colours. */
  private record Scale(double low, double high, Palette palette) {}

  @Override
  public String title() {
    return heading + ", " + column();
  }

  @Override
  public String html() {
    Scale scale = scale();
    return """
        <figure><figcaption>%s%s</figcaption><img alt="%s" src="%s">\
        <div class="scale">%s<img alt="colour scale" src="%s">%s</div></figure>"""
        .formatted(
            Page.tag("strong", heading),
            Page.tag("span", column()),
            Page.escape(source + ", " + column()),
            sky(scale, width),
            Page.tag("span", label(scale.low())),
            bar(scale),
            Page.tag("span", label(scale.high()) + " " + unit()));
  }

  @Override
  public String svg() {
    Scale scale = scale();
    String drawing =
        image(10, 4, 520, 260, sky(scale, ALONE_WIDTH))
            + image(170, 274, 200, 9, bar(scale))
            + Svg.text(164, 283, "end", "", label(scale.low()))
            + Svg.text(376, 283, "start", "", label(scale.high()) + " " + unit());
    return Svg.document(title(), List.of(), 540, 294, drawing);
  }

  @Override
  public String csv() {
    StringBuilder text = new StringBuilder("ring_pixel,");
    text.append(CsvText.field(unit().isEmpty() ? column() : column() + ", " + unit())).append('\n');
    for (int pixel = 0; pixel < map.values().length; pixel++) {
      float value = (float) (perStoredUnit() * map.values()[pixel]);
      text.append(pixel)
          .append(',')
          .append(Float.isNaN(value) ? "" : Float.toString(value))
          .append('\n');
    }
    return text.toString();
  }

  private static String image(int x, int y, int across, int down, String uri) {
    return "<image x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\" preserveAspectRatio=\"none\" xlink:href=\"%s\"/>"
        .formatted(x, y, across, down, uri);
  }

  private String column() {
    return map.name().replace("_STOKES", "");
  }

  private double perStoredUnit() {
    return map.unit().equals("K_CMB") ? 1e6 : 1;
  }

  private String unit() {
    return map.unit().equals("K_CMB") ? "µK" : map.unit();
  }

  private String label(double value) {
    return Numbers.significant(perStoredUnit() * value, 2);
  }

  /** Leaves out the brightest pixels, or the Galaxy would be all that shows. */
  private Scale scale() {
    float[] values = map.values();
    double[] sorted =
        IntStream.range(0, values.length)
            .mapToDouble(p -> values[p])
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    if (sorted.length == 0) {
      return new Scale(0, 1, Palette.SEQUENTIAL);
    }
    boolean signed = sorted[0] < 0;
    double low = Draws.quantile(sorted, 0.03);
    double high = Draws.quantile(sorted, signed ? 0.93 : 0.97);
    if (low == high) {
      low = Math.min(0, sorted[0]);
      high = sorted[sorted.length - 1] > low ? sorted[sorted.length - 1] : low + 1;
    }
    double limit = Math.max(-low, high);
    return signed
        ? new Scale(-limit, limit, Palette.DIVERGING)
        : new Scale(low, high, Palette.SEQUENTIAL);
  }

  private String sky(Scale scale, int across) {
    float[][] image = Mollweide.project(map.values(), across);
    byte[][] levels = new byte[image.length][across];
    for (int row = 0; row < image.length; row++) {
      for (int column = 0; column < across; column++) {
        double fraction = (image[row][column] - scale.low()) / (scale.high() - scale.low());
        int level = FIRST_LEVEL + (int) Math.max(0, Math.min(LEVELS - 1, fraction * LEVELS));
        int blank = Mollweide.inside(row, column, across) ? UNSEEN : OUTSIDE;
        levels[row][column] = (byte) (Double.isNaN(fraction) ? blank : level);
      }
    }
    return Png.dataUri(levels, colours(scale));
  }

  private static String bar(Scale scale) {
    byte[][] bar = new byte[1][LEVELS];
    IntStream.range(0, LEVELS).forEach(level -> bar[0][level] = (byte) (FIRST_LEVEL + level));
    return Png.dataUri(bar, colours(scale));
  }

  private static int[] colours(Scale scale) {
    int[] colours = new int[FIRST_LEVEL + LEVELS];
    colours[UNSEEN] = Palette.UNSEEN;
    for (int level = 0; level < LEVELS; level++) {
      colours[FIRST_LEVEL + level] = scale.palette().colour((level + 0.5) / LEVELS);
    }
    return colours;
  }
}
