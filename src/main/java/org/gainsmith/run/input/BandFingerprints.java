package org.gainsmith.run.input;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.gainsmith.config.BandKeys;
import org.gainsmith.config.Section;
import org.gainsmith.config.Setting;
import org.gainsmith.config.SettingsTable;
import org.gainsmith.parallel.Communicator;
import org.gainsmith.tod.ScanSource;

/**
 * Hashes of the content of a band's inputs, to which its cache and its chain are tied. Every key of
 * a band that names a file is included by itself, so a new key cannot leave a stale cache in use.
 */
final class BandFingerprints {
  /** Keys whose files the band's {@link ScanSource} reads, and so covers with its fingerprint. */
  private static final Set<Setting<?>> COVERED_BY_SOURCE =
      Set.of(BandKeys.FILELIST, BandKeys.FILES, BandKeys.SIMULATION, BandKeys.PRECOMP_L2);

  private BandFingerprints() {}

  /** The hashes, by names that chains store. Collective. */
  static Map<String, String> of(BandInput band, Communicator world) {
    Map<String, String> fingerprints = new TreeMap<>();
    files(band.settings())
        .forEach((name, file) -> fingerprints.put(name, Digests.ofFile(file, world)));
    ScanSource scans = band.source();
    List<Object> data =
        List.of(
            scans.fingerprint(world),
            scans.detectors(),
            Arrays.toString(scans.pids()),
            Digests.exactly(scans.sampleRateHz(), scans.nside()));
    fingerprints.put("data", Digests.ofText(data.toString()));
    band.noise()
        .chainFingerprint(scans.pids())
        .ifPresent(hash -> fingerprints.put("noise in start_from", hash));
    return fingerprints;
  }

  /** The files that a band's table, and the tables within it, name. */
  private static Map<String, Path> files(SettingsTable band) {
    Map<String, Path> files = new TreeMap<>();
    addFiles(band, Setting::key, files);
    for (Section section : band.section().sections()) {
      for (SettingsTable table : band.tables(section)) {
        addFiles(table, setting -> nameWithin(table, setting), files);
      }
    }
    return files;
  }

  /** Such as "sky_map of 27M". A repeated table's first setting is its name. */
  private static String nameWithin(SettingsTable table, Setting<?> setting) {
    Section section = table.section();
    Object owner = section.repeated() ? table.get(section.settings().get(0)) : section.key();
    return setting.equals(BandKeys.TEMPLATE_MAP)
        ? "template " + owner
        : setting.key() + " of " + owner;
  }

  private static void addFiles(
      SettingsTable table, Function<Setting<?>, String> naming, Map<String, Path> files) {
    for (Setting<?> setting : table.section().settings()) {
      if (!COVERED_BY_SOURCE.contains(setting)) {
        addFiles(table.get(setting), naming.apply(setting), files);
      }
    }
  }

  private static void addFiles(Object value, String name, Map<String, Path> files) {
    if (value instanceof Path file) {
      files.put(name, file);
    } else if (value instanceof Optional<?> optional) {
      optional.ifPresent(given -> addFiles(given, name, files));
    } else if (value instanceof List<?> list) {
      for (int i = 0; i < list.size(); i++) {
        addFiles(list.get(i), name + " " + (i + 1), files);
      }
    }
  }
}
