package org.gainsmith.report;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.gainsmith.chain.Results;
import org.gainsmith.io.BadInputException;
import org.gainsmith.report.plot.MapFigure;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sky.Healpix;
import org.gainsmith.sky.Regrid;
import org.gainsmith.sky.SkyMap;
import org.gainsmith.sky.fits.MapColumn;
import org.gainsmith.sky.fits.MapFile;

/** Every map in the output folder, in Mollweide projection. */
final class MapSection {
  /** Image pixels for all maps together; at worst each takes 4/3 of a byte on the page. */
  private static final double PIXEL_BUDGET = 2.5e6;

  private static final int MAX_WIDTH = 520;
  private static final int MAX_NSIDE = 64;

  private static final String INTRODUCTION =
      "Mollweide projection, with the Galactic centre in the middle and longitude growing to the"
          + " left. Each file in maps/ is averaged to nside "
          + MAX_NSIDE
          + " or less, and hits are summed. The colours span most pixels' values; unseen pixels are grey.";

  private static final Kind FREQUENCY = new Kind("frequency", "Calibrated map");

  /** The files that runs write, named {@code <band>_<suffix>.fits}, in the order to show them. */
  private static final List<Kind> KINDS =
      List.of(
          FREQUENCY,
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

  private record Shown(Entry entry, String title, MapColumn map) {}

  private MapSection() {}

  static void add(Page page, Results results, List<Path> files) {
    double[] dipoleKelvin =
        results.series(ArrayNames.SOLAR_DIPOLE).stream()
            .mapToDouble(axis -> axis.estimate().mean())
            .toArray();
    addFiles(page, files.stream().filter(MapSection::shows).toList(), dipoleKelvin, INTRODUCTION);
  }

  /** Draws files that another section has chosen. */
  static void addFigures(Page page, List<Path> files, String introduction) {
    addFiles(page, files, new double[0], introduction);
  }

  private static void addFiles(
      Page page, List<Path> files, double[] dipoleKelvin, String introduction) {
    List<Shown> maps = new ArrayList<>();
    Comparator<Entry> order = Comparator.comparing(Entry::group).thenComparingInt(Entry::order);
    for (Entry entry : files.stream().map(Entry::of).sorted(order).toList()) {
      try {
        maps.addAll(read(entry, dipoleKelvin));
      } catch (BadInputException e) {
        page.paragraph("Not shown: " + e.getMessage());
      }
    }
    if (maps.isEmpty()) {
      page.paragraph("There are no maps. A run writes them as it ends, unless output.maps is off.");
      return;
    }
    page.paragraph(introduction);
    draw(page, maps);
  }

  /** A covariance is no map, and the Q and U that go with it are those of the sampled sky. */
  private static boolean shows(Path file) {
    return !String.valueOf(file.getFileName()).matches(".+_qu(_covariance)?\\.fits");
  }

  /** The frequency map is also shown without the Solar dipole, which hides all else in it. */
  private static List<Shown> read(Entry entry, double[] dipoleKelvin) {
    List<MapColumn> columns = MapFile.readColumns(entry.file, Healpix.MAX_NSIDE);
    List<Shown> maps = new ArrayList<>();
    columns.forEach(column -> maps.add(new Shown(entry, entry.title, coarse(column))));
    if (entry.order == KINDS.indexOf(FREQUENCY) && dipoleKelvin.length > 0) {
      // Before averaging, or a pixel that is seen only in part would keep some of the dipole.
      MapColumn intensity = columns.get(0);
      SkyMap map =
          SkyMap.intensity(Healpix.ofPixels(intensity.values().length).nside(), intensity.values());
      float[] rest = map.plusDipole(Arrays.stream(dipoleKelvin).map(k -> -k).toArray()).i();
      MapColumn less = new MapColumn(intensity.name(), intensity.unit(), rest);
      maps.add(1, new Shown(entry, "Map without the Solar dipole", coarse(less)));
    }
    return maps;
  }

  private static MapColumn coarse(MapColumn map) {
    Healpix grid = new Healpix(Math.min(MAX_NSIDE, Healpix.ofPixels(map.values().length).nside()));
    float[] values =
        map.name().equals("HITS")
            ? Regrid.summed(map.values(), grid)
            : Regrid.resample(map.values(), grid, true);
    return new MapColumn(map.name(), map.unit(), values);
  }

  private static void draw(Page page, List<Shown> maps) {
    int width = 2 * (int) Math.min(MAX_WIDTH / 2, Math.sqrt(PIXEL_BUDGET / maps.size() / 2));
    Map<String, List<MapFigure>> groups = new LinkedHashMap<>();
    for (Shown shown : maps) {
      String source = String.valueOf(shown.entry.file.getFileName());
      groups
          .computeIfAbsent(shown.entry.group, group -> new ArrayList<>())
          .add(new MapFigure(shown.title, source, shown.map, width));
    }
    String first = maps.get(0).entry.group;
    groups.forEach(
        (group, figures) -> page.folded(group, group.equals(first), () -> page.grid(figures)));
  }
}
