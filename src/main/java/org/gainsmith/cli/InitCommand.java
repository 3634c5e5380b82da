package org.gainsmith.cli;

import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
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
import org.gainsmith.tod.ExactPointing;
import org.gainsmith.tod.ScanSource;
import org.gainsmith.tod.commander.CommanderSource;
import org.gainsmith.tod.simulators.FileSearch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Writes a first run file from Commander file lists, or from a simulator's files. */
@Command(
    name = "init",
    description =
        "Write a commented run file from Commander file lists, or from litebird_sim's or TOAST's files.",
    footer = {
      "%nExample:",
      "  gainsmith init filelist_30.txt --sky-map sky.fits --sky-unit mK --mask mask.fits",
      "  gainsmith init tod --pid-seconds 14400"
    })
final class InitCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "DATA",
      arity = "1..*",
      description =
          "A band's file list; or a simulator's folder, file or quoted glob, which gives a band for each frequency.")
  private List<Path> data;

  @Option(
      names = "--output",
      paramLabel = "FILE",
      description = "File to write (default: run.toml).")
  private Path output = Path.of("run.toml");

  @Option(
      names = "--sky-map",
      paramLabel = "FITS",
      description = "HEALPix map of the sky; a rough one will do, or none.")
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
      description = "The band's centre; LFI's and the simulators' are known.")
  private @Nullable Double frequencyGhz;

  @Option(
      names = "--pid-seconds",
      paramLabel = "SECONDS",
      description =
          "Cut a simulator's data into PIDs of this length (default: one for each observation).")
  private @Nullable Double pidSeconds;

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
    checkData();
    List<RunFileDraft.Band> bands = new ArrayList<>();
    Set<String> names = new HashSet<>();
    Set<String> problems = new LinkedHashSet<>();
    for (Path path : data) {
      if (FileSearch.namesData(path)) {
        for (SimulatorDraft draft :
            SimulatorDraft.of(
                path, Optional.ofNullable(frequencyGhz), Optional.ofNullable(pidSeconds))) {
          bands.add(band(path, draft, names));
          draft.problem().ifPresent(problems::add);
        }
      } else {
        bands.add(band(path, names));
      }
    }
    String text = RunFileDraft.text(bands);
    RunSettings.parse(text, output);
    AtomicFile.write(output, file -> Files.writeString(file, text));

    PrintWriter out = spec.commandLine().getOut();
    bands.forEach(
        band -> out.println("Band " + band.values().get(BandKeys.NAME) + ": " + band.remark()));
    out.println("Wrote " + output + ".");
    out.println(
        "It solves for the sky together with the gains, so a sky_map may be rough, or left out.");
    if (skyMap != null && bands.size() > 1) {
      out.println("Every band starts from the same sky_map; give each its own if you have them.");
    }
    if (mask == null) {
      out.println(
          "Set mask in it: the Galaxy's steep gradients and variable sources bias the gains.");
    }
    if (bands.stream().anyMatch(band -> band.values().containsKey(BandKeys.EXCLUDE_PIDS))) {
      out.println("It fits LFI's noise, and leaves out LFI's known bad PIDs.");
      out.println("Set beam_moments in it: without LFI's beams, g0 is off by about 0.6 %.");
    }
    problems.forEach(problem -> out.println("Correct this in it first: " + problem));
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

  private void checkData() {
    if (data.size() > 1 && (skyMap != null || frequencyGhz != null)) {
      throw new BadInputException(
          "--sky-map and --frequency-ghz suit one band; for several, set them in the run file");
    }
    if (data.stream().filter(FileSearch::namesData).filter(Files::isRegularFile).count() > 1) {
      throw new BadInputException(
          "each of these HDF5 files would be a band of its own; give their folder, or put the glob in quotes");
    }
    if (pidSeconds != null) {
      Ranges.require("--pid-seconds", pidSeconds, 1, 100_000_000);
      if (data.stream().noneMatch(FileSearch::namesData)) {
        throw new BadInputException("--pid-seconds is for a simulator's files, not a file list");
      }
    }
  }

  /** The values that every band has. Its name is one that no earlier band has taken. */
  private Map<Setting<?>, Object> commonValues(String stem, Set<String> names) {
    String name = stem;
    for (int copy = 2; !names.add(name); copy++) {
      name = stem + "_" + copy;
    }
    Map<Setting<?>, Object> values = new HashMap<>();
    values.put(BandKeys.NAME, name);
    Optional.ofNullable(skyMap).ifPresent(map -> values.put(BandKeys.SKY_MAP, fromRunFile(map)));
    Optional.ofNullable(skyUnit).ifPresent(unit -> values.put(BandKeys.SKY_UNIT, unit));
    Optional.ofNullable(mask).ifPresent(map -> values.put(BandKeys.MASK, fromRunFile(map)));
    return values;
  }

  private RunFileDraft.Band band(Path files, SimulatorDraft draft, Set<String> names) {
    Map<Setting<?>, Object> values = commonValues(draft.name(), names);
    values.put(BandKeys.FILES, relative(files));
    if (draft.frequencyGhz() > 0) {
      values.put(BandKeys.FREQUENCY_GHZ, draft.frequencyGhz());
    }
    Optional.ofNullable(pidSeconds)
        .ifPresent(seconds -> values.put(BandKeys.SIMULATOR.pidSeconds(), seconds));
    return new RunFileDraft.Band(
        draft.remark(),
        values,
        List.of(),
        RunFileDraft.skyNsideFor(draft.pids(), ExactPointing.NSIDE));
  }

  private RunFileDraft.Band band(Path fileList, Set<String> names) {
    ScanSource source = CommanderSource.open(fileList);
    Optional<LfiSettings> lfi = LfiSettings.of(source.detectors());
    String stem = lfi.map(LfiSettings::name).orElseGet(() -> nameFrom(fileList));
    Map<Setting<?>, Object> values = commonValues(stem, names);
    values.put(BandKeys.FILELIST, fromRunFile(fileList));
    Optional.ofNullable(frequencyGhz)
        .or(() -> lfi.map(LfiSettings::frequencyGhz))
        .ifPresent(value -> values.put(BandKeys.FREQUENCY_GHZ, value));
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
        remark,
        values,
        lfi.isPresent() ? LfiSettings.detectorValues(source) : List.of(),
        RunFileDraft.skyNsideFor(pids.length, source.nside()));
  }

  /** Commander's lists are named like {@code filelist_143.txt}. */
  private static String nameFrom(Path fileList) {
    String file = String.valueOf(fileList.getFileName());
    String name = file.replaceAll("(?i)^file_?list[-_]?|\\.\\w+$|\\p{Cc}", "").strip();
    return name.isEmpty() || name.length() > 40 ? "band" : name;
  }

  private Path fromRunFile(Path file) {
    if (!Files.isRegularFile(file)) {
      throw new BadInputException(file, "no such file");
    }
    return relative(file);
  }

  /** Relative within the run file's folder, so that the two can move together; else absolute. */
  private Path relative(Path file) {
    Path folder = output.toAbsolutePath().normalize().resolveSibling("");
    Path absolute = file.toAbsolutePath();
    Path within = absolute.startsWith(folder) ? folder.relativize(absolute) : absolute;
    return within.toString().isEmpty() ? Path.of(".") : within;
  }
}
