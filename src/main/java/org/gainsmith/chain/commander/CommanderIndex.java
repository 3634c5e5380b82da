package org.gainsmith.chain.commander;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gainsmith.chain.store.OutputFolder;
import org.gainsmith.io.BadInputException;
import org.gainsmith.io.PercentEscape;

/**
 * The iterations in a Commander3 chain file, in a Commander4 iteration file, or in a folder of
 * either.
 *
 * @param bands each band's iterations, the last one last
 * @param exported whether Gainsmith wrote the files, which then need no further burn-in
 */
public record CommanderIndex(Map<String, List<Iteration>> bands, boolean exported) {
  /** The root attribute that marks an exported file. */
  public static final String EXPORT_ATTRIBUTE = "gainsmith_export_version";

  public static final String COMMANDER3_NAME = "chain_c\\d+\\.h5";

  private static final Pattern COMMANDER4_NAME =
      Pattern.compile("(?:[^_]*_)?(.+)_chain\\d+_iter(\\d{1,9})\\.h5");

  /** An iteration that has not been read yet. */
  public record Iteration(int number, Supplier<CommanderSample> sample) {}

  public static CommanderIndex of(Path path) {
    List<Path> files = Files.isDirectory(path) ? filesIn(path) : List.of(path);
    Map<String, List<Iteration>> bands = new TreeMap<>();
    for (Path file : files) {
      Matcher name = COMMANDER4_NAME.matcher(String.valueOf(file.getFileName()));
      if (name.matches()) {
        add(bands, name.group(1), commander4(file, Integer.parseInt(name.group(2))));
      } else {
        ForeignFile.read(file, in -> addByContent(bands, in));
      }
    }
    if (bands.isEmpty()) {
      String hint =
          Files.isRegularFile(path) && isExport(path)
              ? "; export the run with --format commander3 or commander4"
              : "";
      throw new BadInputException(
          path, "holds no gains of a Commander3 or Commander4 chain" + hint);
    }
    bands.values().forEach(list -> list.sort(Comparator.comparingInt(Iteration::number)));
    return new CommanderIndex(bands, isExport(files.get(0)));
  }

  /** Whether this is a readable file that Gainsmith exported. */
  public static boolean isExport(Path file) {
    try {
      return ForeignFile.read(file, in -> in.hasAttribute(EXPORT_ATTRIBUTE));
    } catch (BadInputException unreadable) {
      return false;
    }
  }

  private static List<Path> filesIn(Path folder) {
    List<Path> files = new ArrayList<>(OutputFolder.list(folder, COMMANDER3_NAME));
    for (String inner : List.of("", "tod", "chains_bands")) {
      files.addAll(OutputFolder.list(folder.resolve(inner), COMMANDER4_NAME.pattern()));
    }
    return files;
  }

  private static Map<String, List<Iteration>> addByContent(
      Map<String, List<Iteration>> bands, ForeignFile in) {
    Path file = in.path();
    if (in.has("temporal_gain")) {
      add(bands, "", commander4(file, 0));
    }
    for (String iteration : in.children("")) {
      if (iteration.matches("\\d{6,9}")) {
        for (String band : in.children(iteration + "/tod")) {
          String group = iteration + "/tod/" + band;
          if (in.has(group + "/gain")) {
            Supplier<CommanderSample> sample =
                () -> ForeignFile.read(file, again -> CommanderLayouts.commander3(again, group));
            add(bands, band, new Iteration(Integer.parseInt(iteration), sample));
          }
        }
      }
    }
    return bands;
  }

  private static Iteration commander4(Path file, int number) {
    return new Iteration(number, () -> ForeignFile.read(file, CommanderLayouts::commander4));
  }

  private static void add(Map<String, List<Iteration>> bands, String band, Iteration iteration) {
    bands.computeIfAbsent(PercentEscape.unescape(band), name -> new ArrayList<>()).add(iteration);
  }
}
