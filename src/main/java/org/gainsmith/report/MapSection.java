package org.gainsmith.report;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.gainsmith.diagnostics.Draws;
import org.gainsmith.io.BadInputException;
import org.gainsmith.report.plot.Mollweide;
import org.gainsmith.report.plot.Png;
import org.gainsmith.sky.fits.MapColumn;
import org.gainsmith.sky.fits.MapFile;

/** Every map in the output folder, in Mollweide projection. */
final class MapSection {
  /** Image pixels for all maps together; at worst each takes 4/3 of a byte on the page. */
  private static final double PIXEL_BUDGET = 2.5e6;

  private static final int MAX_WIDTH = 520;
  private static final int MAX_NSIDE = 64;

  /** Blue through cream to red, at equal steps. */
  private static final int[] DIVERGING = {
    0x10265c, 0x2272c3, 0x8fd0ea, 0xfbf3e2, 0xf7b054, 0xd6451f, 0x660b10
  };

  /** Dark to light, for maps with no negative values. */
  private static final int[] SEQUENTIAL = {0x1a1f45, 0x24618c, 0x2ba08c, 0x9bd06a, 0xfbf0b4};

  private static final int UNSEEN_COLOUR = 0x8c929b;
  private static final int OUTSIDE = 0;
  private static final int UNSEEN = 1;
  private static final int FIRST_LEVEL = 2;
  private static final int LEVELS = 128;

  /** The files that runs write, named {@code <band>_<suffix>.fits}, in the order to show them. */
  private static final List<Kind> KINDS =
      List.of(
          new Kind("frequency", "Calibrated map"),
          new Kind("residual", "Residual"),
          new Kind("correlated_noise", "Correlated noise"),
          new Kind("sky", "Sampled sky"),
          new Kind("sky_sigma", "σ of the sampled sky"),
          new Kind("sky_refined", "Refined sky"),
          new Kind("true_sky", "True sky"),
          new Kind("sky_correction", "Correction to the given map"),
          new Kind("sky_significance", "Its significance, in σ"),
          new Kind("gain_error_1", "Gain error 1"),
          new Kind("gain_error_2", "Gain error 2"),
          new Kind("gain_error_3", "Gain error 3"),
          new Kind("gain_error_4", "Gain error 4"),
          new Kind("rms", "White-noise σ"),
          new Kind("input_sky", "Input sky"),
          new Kind("input_mask", "Input mask"),
          new Kind("hits", "Coverage"));

  private record Kind(String suffix, String title) {}

  /** A file's place on the page. Those of no known kind come last, under their own names. */
  private record Entry(Path file, String group, int order, String title) {
    static Entry of(Path file) {
      String name = String.valueOf(file.getFileName());
      return KINDS.stream()
          .filter(kind -> name.endsWith("_" + kind.suffix + ".fits"))
          .max(Comparator.comparingInt(kind -> kind.suffix.length()))
          .map(
              kind -> {
                String band = name.substring(0, name.lastIndexOf("_" + kind.suffix));
                return new Entry(file, "Band " + band, KINDS.indexOf(kind), kind.title);
              })
          .orElse(new Entry(file, "Other files", KINDS.size(), name));
    }
  }

  private record Named(Entry entry, MapColumn map) {}

  private MapSection() {}

  static void add(Page page, List<Path> files) {
    addFigures(
        page,
        files.stream().filter(MapSection::shows).toList(),
        "Mollweide projection, with the Galactic centre in the middle and longitude growing to the"
            + " left. Each file in maps/ is averaged to nside "
            + MAX_NSIDE
            + " or less. The colours span most pixels' values; unseen pixels are grey.");
  }

  /** A covariance is no map, and the Q and U that go with it are those of the sampled sky. */
  private static boolean shows(Path file) {
    return !String.valueOf(file.getFileName()).matches(".+_qu(_covariance)?\\.fits");
  }

  static void addFigures(Page page, List<Path> files, String introduction) {
    List<Named> maps = new ArrayList<>();
    Comparator<Entry> order = Comparator.comparing(Entry::group).thenComparingInt(Entry::order);
    for (Entry entry : files.stream().map(Entry::of).sorted(order).toList()) {
      try {
        MapFile.readColumns(entry.file, MAX_NSIDE).forEach(map -> maps.add(new Named(entry, map)));
      } catch (BadInputException e) {
        page.paragraph("Not shown: " + e.getMessage());
      }
    }
    if (maps.isEmpty()) {
      page.paragraph("There are no maps. A run writes them as it ends, unless output.maps is off.");
      return;
    }
    page.paragraph(introduction);
    int width = 2 * (int) Math.min(MAX_WIDTH / 2, Math.sqrt(PIXEL_BUDGET / maps.size() / 2));
    Map<String, List<Page.Element>> groups = new LinkedHashMap<>();
    for (Named map : maps) {
      groups
          .computeIfAbsent(map.entry.group, group -> new ArrayList<>())
          .add(() -> figure(map, width));
    }
    String first = maps.get(0).entry.group;
    groups.forEach(
        (group, figures) -> page.folded(group, group.equals(first), () -> page.grid(figures)));
  }

  private static String figure(Named named, int width) {
    float[] values = named.map().values();
    double[] sorted =
        IntStream.range(0, values.length)
            .mapToDouble(p -> values[p])
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    boolean signed = sorted.length > 0 && sorted[0] < 0;
    double[] range = range(sorted, signed);
    float[][] image = Mollweide.project(values, width);
    byte[][] levels = new byte[image.length][width];
    for (int row = 0; row < image.length; row++) {
      for (int column = 0; column < width; column++) {
        double fraction = (image[row][column] - range[0]) / (range[1] - range[0]);
        int level = FIRST_LEVEL + (int) Math.max(0, Math.min(LEVELS - 1, fraction * LEVELS));
        int blank = Mollweide.inside(row, column, width) ? UNSEEN : OUTSIDE;
        levels[row][column] = (byte) (Double.isNaN(fraction) ? blank : level);
      }
    }
    byte[][] bar = new byte[1][LEVELS];
    IntStream.range(0, LEVELS).forEach(level -> bar[0][level] = (byte) (FIRST_LEVEL + level));
    int[] palette = palette(signed ? DIVERGING : SEQUENTIAL);
    boolean kelvin = named.map().unit().equals("K_CMB");
    double scale = kelvin ? 1e6 : 1;
    String column = named.map().name().replace("_STOKES", "");
    return """
        <figure><figcaption>%s%s</figcaption><img alt="%s" src="%s">\
        <div class="scale">%s<img alt="colour scale" src="%s">%s</div></figure>"""
        .formatted(
            Page.tag("strong", named.entry.title),
            Page.tag("span", column),
            Page.escape(named.entry.file.getFileName() + ", " + column),
            Png.dataUri(levels, palette),
            Page.tag("span", Numbers.significant(scale * range[0], 2)),
            Png.dataUri(bar, palette),
            Page.tag(
                "span",
                Numbers.significant(scale * range[1], 2)
                    + " "
                    + (kelvin ? "µK" : named.map().unit())));
  }

  /** Leaves out the brightest pixels, or the Galaxy would be all that shows. */
  private static double[] range(double[] sorted, boolean signed) {
    if (sorted.length == 0) {
      return new double[] {0, 1};
    }
    double low = Draws.quantile(sorted, 0.03);
    double high = Draws.quantile(sorted, signed ? 0.93 : 0.97);
    if (low == high) {
      low = Math.min(0, sorted[0]);
      high = sorted[sorted.length - 1] > low ? sorted[sorted.length - 1] : low + 1;
    }
    double limit = Math.max(-low, high);
    return signed ? new double[] {-limit, limit} : new double[] {low, high};
  }

  private static int[] palette(int[] stops) {
    int[] palette = new int[FIRST_LEVEL + LEVELS];
    palette[UNSEEN] = UNSEEN_COLOUR;
    for (int level = 0; level < LEVELS; level++) {
      double position = (level + 0.5) / LEVELS * (stops.length - 1);
      int below = (int) position;
      for (int shift = 0; shift <= 16; shift += 8) {
        int from = (stops[below] >> shift) & 0xff;
        int to = (stops[below + 1] >> shift) & 0xff;
        palette[FIRST_LEVEL + level] |= (int) (from + (position - below) * (to - from)) << shift;
      }
    }
    return palette;
  }
}
