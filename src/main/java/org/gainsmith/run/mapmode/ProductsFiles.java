package org.gainsmith.run.mapmode;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gainsmith.io.Hdf5Reader;
import org.gainsmith.io.Hdf5Writer;
import org.gainsmith.numerics.Vectors;
import org.gainsmith.sampler.ArrayNames;
import org.gainsmith.sampler.linearmap.ScanProducts;

/**
 * The files that hold a pass's {@link ScanProducts}. Each has a stretch of positions, which its
 * name gives, and a group for each detector.
 */
final class ProductsFiles {
  /** A file is written once it has this many pixels of scans, some 16 MB. */
  private static final int PIXELS_PER_FILE = 1 << 20;

  private static final Pattern RANGE = Pattern.compile("_at_(\\d+)-(\\d+)\\.h5$");

  private final Path folder;
  private final String prefix;
  private final Map<Integer, List<ScanProducts>> pending = new TreeMap<>();
  private final List<String> written = new ArrayList<>();
  private long pendingPixels;

  /** Starts to write files whose names begin with {@code prefix}, which no other rank uses. */
  ProductsFiles(Path folder, String prefix) {
    this.folder = folder;
    this.prefix = prefix;
  }

  void add(int detector, ScanProducts scan) {
    pending.computeIfAbsent(detector, fresh -> new ArrayList<>()).add(scan);
    pendingPixels += scan.pixels().length;
    if (pendingPixels > PIXELS_PER_FILE) {
      flush();
    }
  }

  /** Writes what is left, and returns the names of all the files. */
  List<String> finish() {
    flush();
    return written;
  }

  private void flush() {
    var range =
        pending.values().stream()
            .flatMap(List::stream)
            .mapToInt(ScanProducts::position)
            .summaryStatistics();
    if (range.getCount() == 0) {
      return;
    }
    String name =
        String.format(
            Locale.ROOT,
            "%s_%d_at_%d-%d.h5",
            prefix,
            written.size(),
            range.getMin(),
            range.getMax());
    Hdf5Writer.write(
        folder.resolve(name),
        SkyCache.FORMAT,
        out ->
            pending.forEach(
                (detector, scans) -> write(scans, ArrayNames.ofDetector(detector, ""), out)));
    written.add(name);
    pending.clear();
    pendingPixels = 0;
  }

  private static void write(List<ScanProducts> scans, String group, Hdf5Writer out) {
    int[] pixels = scans.stream().flatMapToInt(scan -> Arrays.stream(scan.pixels())).toArray();
    float[] coupling = new float[3 * pixels.length];
    int at = 0;
    for (ScanProducts scan : scans) {
      System.arraycopy(scan.coupling(), 0, coupling, at, scan.coupling().length);
      at += scan.coupling().length;
    }
    out.put(group + "positions", scans.stream().mapToInt(ScanProducts::position).toArray());
    out.put(
        group + "degrees_of_freedom",
        scans.stream().mapToInt(ScanProducts::degreesOfFreedom).toArray());
    out.put(
        group + "grams",
        Vectors.concatenate(scans.stream().map(ScanProducts::gram).toArray(double[][]::new)));
    out.put(
        group + "pixel_counts", scans.stream().mapToInt(scan -> scan.pixels().length).toArray());
    out.put(group + "pixels", pixels);
    out.put(group + "coupling", coupling);
  }

  /** One detector's scans at the positions from ≤ j &lt; to, in order. */
  static List<ScanProducts> read(Path folder, List<String> names, int detector, int from, int to) {
    List<ScanProducts> scans = new ArrayList<>();
    String group = ArrayNames.ofDetector(detector, "");
    for (String name : names) {
      Matcher range = RANGE.matcher(name);
      if (range.find()
          && Integer.parseInt(range.group(1)) < to
          && Integer.parseInt(range.group(2)) >= from) {
        scans.addAll(
            SkyCache.read(
                folder.resolve(name),
                in -> in.has(group) ? read(in, group) : List.<ScanProducts>of()));
      }
    }
    scans.removeIf(scan -> scan.position() < from || scan.position() >= to);
    scans.sort(Comparator.comparingInt(ScanProducts::position));
    return scans;
  }

  private static List<ScanProducts> read(Hdf5Reader in, String group) {
    int[] positions = in.ints(group + "positions");
    int[] degreesOfFreedom = in.ints(group + "degrees_of_freedom");
    double[] grams = in.doubles(group + "grams");
    int[] counts = in.ints(group + "pixel_counts");
    int[] pixels = in.ints(group + "pixels");
    float[] coupling = in.floats(group + "coupling");
    int size = grams.length / positions.length;
    List<ScanProducts> scans = new ArrayList<>();
    for (int i = 0, at = 0; i < positions.length; at += counts[i++]) {
      scans.add(
          new ScanProducts(
              positions[i],
              Arrays.copyOfRange(grams, i * size, (i + 1) * size),
              degreesOfFreedom[i],
              Arrays.copyOfRange(pixels, at, at + counts[i]),
              Arrays.copyOfRange(coupling, 3 * at, 3 * (at + counts[i]))));
    }
    return scans;
  }
}
