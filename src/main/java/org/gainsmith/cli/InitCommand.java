package org.gainsmith.cli;

import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.RunFileDraft;
import org.gainsmith.config.RunSettings;
import org.gainsmith.config.Setting;
import org.gainsmith.io.AtomicFile;
import org.gainsmith.io.BadInputException;
import org.gainsmith.sky.fits.MapFile;
import org.gainsmith.tod.ScanSource;
import org.gainsmith.tod.commander.CommanderSource;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Writes a first run file from Commander file lists. */
@Command(
    name = "init",
    description = "Write a commented run file from Commander file lists, one for each band.",
    footer = {
      "%nExample:",
      "  gainsmith init filelist_30.txt --sky-map sky.fits --sky-unit mK --mask mask.fits"
    })
final class InitCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "FILELIST", arity = "1..*", description = "A band's file list.")
  private List<Path> fileLists;

  @Option(
      names = "--output",
      paramLabel = "FILE",
      description = "File to write (default: run.toml).")
  private Path output = Path.of("run.toml");

  @Option(names = "--sky-map", paramLabel = "FITS", description = "HEALPix map of the sky.")
  private @Nullable Path skyMap;

  @Option(
      names = "--sky-unit",
      paramLabel = "UNIT",
      description = "K, mK, uK, K_RJ and so on, if the map's header has none.")
  private @Nullable String skyUnit;

  @Option(names = "--mask", paramLabel = "FITS", description = "HEALPix mask; 1 = use.")
  private @Nullable Path mask;

  @Option(
      names = "--frequency-ghz",
      paramLabel = "GHZ",
      description = "The band's centre; LFI's are known.")
  private @Nullable Double frequencyGhz;

  @Option(names = "--overwrite", description = "Replace the file if it exists.")
  private boolean overwrite;

  @Override
  public void run() {
    if (Files.isDirectory(output)) {
      throw new BadInputException(output, "is a folder; --output names the run file to write");
    }
    if (Files.exists(output) && !overwrite) {
      throw new BadInputException(output, "exists; name another --output, or add --overwrite");
    }
    if (fileLists.size() > 1 && (skyMap != null || frequencyGhz != null)) {
      throw new BadInputException(
          "--sky-map and --frequency-ghz suit one band; for several, set them in the run file");
    }
    List<RunFileDraft.Band> bands = new ArrayList<>();
    Set<String> names = new HashSet<>();
    fileLists.forEach(list -> bands.add(band(list, names)));
    String text = RunFileDraft.text(bands);
    RunSettings.parse(text, output);
    AtomicFile.write(output, file -> Files.writeString(file, text));

    PrintWriter out = spec.commandLine().getOut();
    bands.forEach(
        band -> out.println("Band " + band.values().get(BandKeys.NAME) + ": " + band.remark()));
    out.println("Wrote " + output + ".");
    if (skyMap == null || mask == null) {
      out.println("Set sky_map and mask in it: a sky that is not modelled biases the gains.");
    }
    if (bands.stream().anyMatch(band -> band.values().containsKey(BandKeys.EXCLUDE_PIDS))) {
      out.println("It fits LFI's noise, and leaves out LFI's known bad PIDs.");
      out.println("Set beam_moments in it: without LFI's beams, g0 is off by about 0.6 %.");
    }
    if (skyMap != null) {
      try {
        double frequency = (Double) bands.get(0).values().getOrDefault(BandKeys.FREQUENCY_GHZ, 0.0);
        MapFile.checkUnit(skyMap, Optional.ofNullable(skyUnit), frequency);
      } catch (BadInputException problem) {
        out.println("Correct this in it first: " + problem.getMessage());
      }
    }
    out.println("Next: `gainsmith inspect " + output + "`, then `gainsmith run " + output + "`.");
  }

  private RunFileDraft.Band band(Path fileList, Set<String> names) {
    ScanSource source = CommanderSource.open(fileList);
    Optional<LfiSettings> lfi = LfiSettings.of(source.detectors());
    String stem = lfi.map(LfiSettings::name).orElseGet(() -> nameFrom(fileList));
    String name = stem;
    for (int copy = 2; !names.add(name); copy++) {
      name = stem + "_" + copy;
    }
    Map<Setting<?>, Object> values = new HashMap<>();
    values.put(BandKeys.NAME, name);
    values.put(BandKeys.FILELIST, fromRunFile(fileList));
    Optional.ofNullable(frequencyGhz)
        .or(() -> lfi.map(LfiSettings::frequencyGhz))
        .ifPresent(value -> values.put(BandKeys.FREQUENCY_GHZ, value));
    Optional.ofNullable(skyMap).ifPresent(map -> values.put(BandKeys.SKY_MAP, fromRunFile(map)));
    Optional.ofNullable(skyUnit).ifPresent(unit -> values.put(BandKeys.SKY_UNIT, unit));
    Optional.ofNullable(mask).ifPresent(map -> values.put(BandKeys.MASK, fromRunFile(map)));
    int[] pids = source.pids();
    String remark =
        String.format(
            Locale.ROOT,
            "%d PIDs from %d to %d, sampled at %.4g Hz, nside %d; detectors %s.",
            pids.length,
            pids[0],
            pids[pids.length - 1],
            source.sampleRateHz(),
            source.nside(),
            String.join(", ", source.detectors()));
    lfi.ifPresent(band -> values.putAll(LfiSettings.bandValues(source)));
    return new RunFileDraft.Band(
        remark, values, lfi.isPresent() ? LfiSettings.detectorValues(source) : List.of());
  }

  /** Commander's lists are named like {@code filelist_143.txt}. */
  private static String nameFrom(Path fileList) {
    String file = String.valueOf(fileList.getFileName());
    String name = file.replaceAll("(?i)^file_?list[-_]?|\\.\\w+$|\\p{Cc}", "").strip();
    return name.isEmpty() || name.length() > 40 ? "band" : name;
  }

  /** Relative within the run file's folder, so that the two can move together; else absolute. */
  private Path fromRunFile(Path file) {
    if (!Files.isRegularFile(file)) {
      throw new BadInputException(file, "no such file");
    }
    Path folder = output.toAbsolutePath().normalize().resolveSibling("");
    Path absolute = file.toAbsolutePath();
    return absolute.startsWith(folder) ? folder.relativize(absolute) : absolute;
  }
}
