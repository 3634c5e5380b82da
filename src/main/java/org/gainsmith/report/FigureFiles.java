package org.gainsmith.report;

import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.io.BadInputException;
import org.gainsmith.report.plot.Figure;

/** A page's figures, each under a name that is safe for a file and for LaTeX, and is its own. */
final class FigureFiles {
  private static final int MAX_PART = 60;

  private final Map<String, Figure> figures = new LinkedHashMap<>();

  /** The name is made of the section, the folded part (if any) and the figure's title. */
  void add(String section, String part, Figure figure) {
    String stem = section + (part.isEmpty() ? "" : "_" + words(part)) + "_" + words(figure.title());
    String name = stem;
    for (int copy = 2; figures.containsKey(name); copy++) {
      name = stem + "_" + copy;
    }
    figures.put(name, figure);
  }

  /** Writes NAME.svg and NAME.csv for each figure, and returns how many figures there are. */
  int write(Path folder) {
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw new BadInputException(folder, "is a file; --figures must name a folder");
    }
    figures.forEach(
        (name, figure) -> {
          AtomicFile.write(
              folder.resolve(name + ".svg"), file -> Files.writeString(file, figure.svg()));
          AtomicFile.write(
              folder.resolve(name + ".csv"), file -> Files.writeString(file, figure.csv()));
        });
    return figures.size();
  }

  /** Lower case alone, since some file systems take 27M and 27m for one name. */
  private static String words(String text) {
    String spelt =
        text.replace("σ", "sigma").replace("α", "alpha").replace("χ", "chi").replace("Δ", "delta-");
    String plain =
        Normalizer.normalize(spelt, Normalizer.Form.NFKD)
            .replaceAll("[\\p{M}']", "")
            .toLowerCase(Locale.ROOT)
            .replaceAll("[^a-z0-9]+", "-");
    return plain.substring(0, Math.min(plain.length(), MAX_PART)).replaceAll("^-|-$", "");
  }
}
